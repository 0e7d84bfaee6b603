#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <float.h>
#include <math.h>
#include <string.h>

static Matrix decode(Context *ctx, const char *text) {
    return csv_decode(ctx, "m.csv", (Bytes){text, strlen(text)});
}

static void require_entries(Context *ctx, const char *text, int rows, int cols,
                            const double *expected) {
    Matrix matrix = decode(ctx, text);
    REQUIRE(ctx, matrix.rows == rows && matrix.cols == cols, "%lld x %lld from\n%s",
            (long long)matrix.rows, (long long)matrix.cols, text);
    for (int i = 0; i < rows * cols; i++)
        REQUIRE(ctx, matrix_entry(&matrix, i / cols, i % cols) == expected[i], "entry %d of\n%s", i,
                text);
}

TEST(one_table_saved_in_many_ways) {
    static const char *const WAYS[] = {
        "1.5,-2,300\n4,0.25,6\n",
        "\uFEFF1.5,-2,300\r\n4,0.25,6",
        "1.5,-2,300\r4,0.25,6\r",
        "\n\n 1.5 , -2 ,\t300 \n\n,,\n4, .25, +6,\n\n",
        "1,5;-2;300\n4;0,25;6\n",
        "1.5;-2;300;\n4;0.25;6;\n",
        "sep=;\n1,5;-2;300\n4;0,25;6\n",
        "1,5\t-2\t300\n4\t0,25\t6\n",
        "1,5 -2 300\n4 0,25 6\n",
        "1.5|-2|300\n4|0.25|6\n",
        "1.5\t\t-2 300\n\t4\t0.25\t6\n",
        "   1.5000000e+00  -2.0000000e+00   3.0000000e+02\n   4.0e+00   2.5e-01   6.0e+00\n",
        "1.5D0 -2d0 3.0D+02\n4 0.25 6\n",
        "# x y z\n1.5 -2 300 # first\n% more\n4 0.25 6\n",
        "x,y,z\n1.5,-2,300\n4,0.25,6\n",
        "Run 3, taken 2024; final\n\nx;y;z\n1,5;-2;300\n4;0,25;6\n",
        "2024 results\n1.5,-2,300\n4,0.25,6\n",
        "Matrix A 2\n1.5 -2 300\n4 0.25 6\n",
        "Größe,,\n\"a, \"\"b\"\"\",β,c\n\"1.5\",\"-2\",\"300\"\n4,0.25,6\n",
        "\"1,5\",-2,300\n4,\"0,25\",6\n",
        ",0,1,2\n0,1.5,-2,300\n1,4,0.25,6\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,300\n\"2\",4,0.25,6\n",
        ",x,y,z\nfirst,1.5,-2,300\nsecond,4,0.25,6\n",
        "1.5,\u22122,300\u00A0\n4,25e\u22122,6\n",
    };
    for (int i = 0; i < COUNT_OF(WAYS); i++)
        require_entries(ctx, WAYS[i], 2, 3, (double[]){1.5, -2, 300, 4, 0.25, 6});
}

TEST(small_and_special_tables) {
    require_entries(ctx, "7", 1, 1, (double[]){7});
    require_entries(ctx, "x\n1\n2\n", 2, 1, (double[]){1, 2});
    require_entries(ctx, "1,2\n3,4\n", 2, 2, (double[]){1, 2, 3, 4});
    require_entries(ctx, "0,1,2\n3,4,5\n", 2, 3, (double[]){0, 1, 2, 3, 4, 5});
    require_entries(ctx, "sep=;\n1,05\n2\n", 2, 1, (double[]){1.05, 2});
    require_entries(ctx, "1,234;5\n", 1, 2, (double[]){1.234, 5});
    require_entries(ctx, "inf,-Inf\n1,2\n", 2, 2, (double[]){INFINITY, -INFINITY, 1, 2});
    Matrix matrix = decode(ctx, "NaN,nan\n1,2\n");
    REQUIRE(ctx, matrix.rows == 2 && isnan(matrix_entry(&matrix, 0, 1)), "NaN is no header");
}

TEST(utf16_reads_the_same) {
    const char wide[] = "\xFF\xFE"
                        "1\0\t\0"
                        "2\0\r\0\n\0";
    Matrix matrix = csv_decode(ctx, "m.csv", (Bytes){wide, sizeof wide - 1});
    REQUIRE(ctx, matrix.cols == 2 && matrix_entry(&matrix, 0, 1) == 2, "UTF-16");
}

static void try_decoding(Context *ctx, void *text) {
    decode(ctx, text);
}

TEST(doubtful_tables_are_refused_with_line_and_cause) {
    static const char *const CASES[][3] = {
        {"1,2\n3,4\n5", ":3:", "ragged"},
        {"1,2\n3,4,5\n", ":2:", "ragged"},
        {"1,2,3\n4,5,", ":2:", "ragged"},
        {"1,,3\n", ":1:", "empty"},
        {"x\n1\n\"\"\n3\n", ":3:", "empty"},
        {"\"\"\n3\n", ":1:", "empty"},
        {"\uFF11\uFF0E\uFF15\n2\n", ":1:", "not a number"},
        {"\t1\t2\n1\t\t3\n2\t3\t\n", ":1:", "empty"},
        {"1,2,x\n4,5,6\n", ":1:", "'x' is not a number"},
        {"1,x,y\n4,5,6\n", ":1:", "'x' is not a number"},
        {"1,2\n3,4e\n", ":2:", "not a number"},
        {"1,2\ntotal,4\n", ":2:", "not a number"},
        {"NA,NA\n1,2\n", ":1:", "not a number"},
        {"1,2\n#DIV/0!,4\n", ":2:", "not a number"},
        {"1.2.3\n4\n", ":1:", "not a number"},
        {"1,2;\n3,4;\n", ":1:", "not a number"},
        {"1+2j,3\n", ":1:", "not a number"},
        {"50%,3\n", ":1:", "not a number"},
        {"1e999\n", ":1:", "too large"},
        {"1,5;2\n1.5;2\n", ":2:", "one decimal mark"},
        {"1.234;5\n", ":1:", "ambiguous"},
        {"\"1,234\",5\n", ":1:", "ambiguous"},
        {"1,5\n2,05\n", ":2:", "sep=;"},
        {"0,05\n1,5\n", ":1:", "sep=;"},
        {"0,1,2\n1.5,2.0,3.5\n", ":1:", "ambiguous"},
        {"\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n", ":2:", "row names"},
        {"a,b\n", ":1:", "no row of numbers"},
        {"\n", ":", "no numbers"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Failure failure = context_try(ctx, try_decoding, (void *)CASES[i][0]);
        const char *message = failure ? context_message(ctx) : "accepted";
        REQUIRE(ctx,
                failure == FAILURE_INPUT && strstr(message, CASES[i][1]) &&
                    strstr(message, CASES[i][2]),
                "%s\n%s", CASES[i][0], message);
    }
}

static double awkward_number(Random *random) {
    static const double FIXED[] = {0, -0.0, 1, 2, 1.125, 1e22, DBL_MAX, DBL_TRUE_MIN, -INFINITY};
    if (random_between(random, 0, 1)) return FIXED[random_between(random, 0, COUNT_OF(FIXED) - 1)];
    return ldexp(random_real(random), (int)random_between(random, -140, 120));
}

TEST(written_numbers_read_back_bit_for_bit) {
    static const FileStyle STYLES[] = {{','}, {' '}, {'\t'}, {';'}, {';', true, "sep=;\na;b\n"},
                                       {0}};
    Random random = {1};
    for (int round = 0; round < 1500; round++) {
        int rows = (int)random_between(&random, 1, 3), cols = (int)random_between(&random, 1, 3);
        int bytes = round % 5 ? 8 : 4;
        double wide[9], copy[9];
        float narrow[9];
        for (int i = 0; i < 9; i++) {
            wide[i] = round % 7 == 0 && i < cols ? i : awkward_number(&random);
            narrow[i] = (float)wide[i];
        }
        Matrix matrix = {rows,
                         cols,
                         2,
                         {'f', bytes},
                         bytes == 8 ? (char *)wide : (char *)narrow,
                         cols,
                         1,
                         STYLES[round % COUNT_OF(STYLES)]};
        Bytes file = matrix_encode(ctx, &matrix);
        Matrix read = (npy_recognise(file) ? npy_decode : csv_decode)(ctx, "m", file);
        REQUIRE(ctx, read.rows == rows && read.cols == cols, "%s", file.bytes);
        matrix_convert(ctx, &read, "m", copy, bytes, cols, 1);
        REQUIRE(ctx, memcmp((char *)copy, matrix.entries, (size_t)(rows * cols * bytes)) == 0, "%s",
                file.bytes);
    }
}

TEST(a_table_is_saved_again_as_it_was) {
    const char *text = "Title\nx;y\n1,5;2\n";
    Matrix matrix = decode(ctx, text);
    const char *again = matrix_encode(ctx, &matrix).bytes;
    REQUIRE(ctx, strcmp(again, text) == 0, "%s", again);
}

TEST(odd_tables_read_the_same_once_saved_again) {
    static const char *const TABLES[] = {
        "\"x\";\"y\",\n0,",
        ";x\na;1,5\nb;2,5\n",
        "sep=;\n;x\na;1,5\nb;2,5\n",
    };
    for (int i = 0; i < COUNT_OF(TABLES); i++) {
        Matrix first = decode(ctx, TABLES[i]);
        require_entries(ctx, csv_encode(ctx, &first).bytes, (int)first.rows, (int)first.cols,
                        (const double *)first.entries);
    }
}
