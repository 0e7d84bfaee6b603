#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>

static Bytes npy_file(Context *ctx, int version, const char *header, const void *data,
                      size_t bytes) {
    Text file = {.ctx = ctx};
    const char lead[] = {(char)version, 0, (char)strlen(header), 0, 0, 0};
    text_add(&file, "\x93NUMPY");
    text_add_bytes(&file, lead, version == 1 ? 4 : 6);
    text_add(&file, "%s", header);
    text_add_bytes(&file, data, bytes);
    return (Bytes){file.bytes, file.length};
}

static const char *header_of(Context *ctx, const char *descr, bool by_columns, const char *shape) {
    return string_format(ctx, "{'descr': '%s', 'fortran_order': %s, 'shape': %s, }  \n", descr,
                         by_columns ? "True" : "False", shape);
}

TEST(every_type_in_both_byte_orders_and_all_versions) {
    static const struct {
        const char *code;
        int bytes;
        uint64_t bits;
        double value;
    } CASES[] = {
        {"f8", 8, 0xC004000000000000, -2.5},
        {"f4", 4, 0xC0200000, -2.5},
        {"f2", 2, 0xC100, -2.5},
        {"f2", 2, 1, 0x1p-24},
        {"f2", 2, 0x7C00, INFINITY},
        {"i8", 8, (uint64_t)-3, -3},
        {"i4", 4, 0xFFFFFFFD, -3},
        {"i2", 2, 0xFFFD, -3},
        {"i1", 1, 0xFD, -3},
        {"u8", 8, 0x8000000000000000, 0x1p63},
        {"u4", 4, 0xFFFFFFFD, 4294967293.0},
        {"u2", 2, 0xFFFD, 65533},
        {"u1", 1, 0xFD, 253},
        {"b1", 1, 1, 1},
    };
    for (int i = 0; i < COUNT_OF(CASES) * 6; i++) {
        int bytes = CASES[i / 6].bytes, big = i % 2;
        unsigned char data[8];
        for (int k = 0; k < bytes; k++)
            data[big ? bytes - 1 - k : k] = (unsigned char)(CASES[i / 6].bits >> 8 * k);
        const char *descr = string_format(ctx, "%c%s", big ? '>' : '<', CASES[i / 6].code);
        const char *header = header_of(ctx, descr, false, "(1,)");
        Matrix matrix = npy_decode(ctx, "m", npy_file(ctx, 1 + i % 3, header, data, (size_t)bytes));
        REQUIRE(ctx, matrix_entry(&matrix, 0, 0) == CASES[i / 6].value, "%s", descr);
    }
}

TEST(both_orders_and_all_shapes) {
    const char data[] = {1, 2, 3, 4, 5, 6};
    Matrix matrix =
        npy_decode(ctx, "m", npy_file(ctx, 1, header_of(ctx, "|i1", false, "(2, 3)"), data, 6));
    REQUIRE(ctx, matrix.cols == 3 && matrix_entry(&matrix, 1, 0) == 4, "by rows");
    const char *shuffled = "{\"shape\":(2L,3L),\"fortran_order\":True,\"descr\":\"i1\"}";
    matrix = npy_decode(ctx, "m", npy_file(ctx, 1, shuffled, data, 6));
    REQUIRE(ctx, matrix_entry(&matrix, 1, 0) == 2 && matrix_entry(&matrix, 0, 2) == 5,
            "by columns");
    matrix = npy_decode(ctx, "m", npy_file(ctx, 1, header_of(ctx, "|i1", false, "()"), data, 1));
    REQUIRE(ctx, matrix.dimensions == 0 && matrix.rows == 1 && matrix.cols == 1, "a number");
    matrix =
        npy_decode(ctx, "m", npy_file(ctx, 1, header_of(ctx, "<f8", false, "(0, 5)"), data, 0));
    REQUIRE(ctx, matrix.rows == 0 && matrix.cols == 5, "empty");
}

static void try_decoding(Context *ctx, void *file) {
    npy_decode(ctx, "m.npy", *(Bytes *)file);
}

static void require_refusal(Context *ctx, Bytes file, const char *cause) {
    Failure failure = context_try(ctx, try_decoding, &file);
    REQUIRE(ctx, failure == FAILURE_INPUT && strstr(context_message(ctx), cause), "%s: %s", cause,
            failure ? context_message(ctx) : "accepted");
}

TEST(what_is_no_real_matrix_is_named) {
    static const char *const CASES[][3] = {
        {"<c8", "(1,)", "complex"},
        {"|O", "(1,)", "objects"},
        {"<U2", "(1,)", "<U2"},
        {"<f8", "(1, 1, 1, 1)", "dimensions"},
        {"<f8", "(-1,)", "extent"},
        {"<f8", "(2,)", "truncated"},
        {"<f4", "(1,)", "goes on"},
        {"<f8", "(4294967296, 4294967296)", "overflows"},
        {"<f8", "(99999999999999999999,)", "overflows"},
    };
    const double data = 1;
    for (int i = 0; i < COUNT_OF(CASES); i++)
        require_refusal(ctx,
                        npy_file(ctx, 1, header_of(ctx, CASES[i][0], false, CASES[i][1]), &data, 8),
                        CASES[i][2]);
    require_refusal(ctx, npy_file(ctx, 4, "{}", &data, 8), "version 4.0");
    require_refusal(ctx, npy_file(ctx, 1, "{'descr': '<f8'}", &data, 8), "shape");
    require_refusal(ctx, npy_file(ctx, 1, "{'descr': [('a', '<f8')]}", &data, 8), "records");
}

TEST(every_truncation_is_refused) {
    const double data[] = {1, 2};
    Matrix matrix = {1, 2, 2, {'f', 8}, (const char *)data, 2, 1};
    Bytes file = npy_encode(ctx, &matrix);
    REQUIRE(ctx, (file.length - sizeof data) % 64 == 0, "entries start at %zu",
            file.length - sizeof data);
    for (size_t length = 6; length < file.length; length++)
        require_refusal(ctx, (Bytes){string_copy(ctx, file.bytes, length), length}, "truncated");
}
