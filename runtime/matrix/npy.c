/* NumPy's .npy, versions 1 to 3: a magic string, a version, the length of a header, the header (a
 * Python dictionary of 'descr', 'fortran_order' and 'shape'), and the entries. */
#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"

#include <ctype.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_BYTES = sizeof MAGIC - 1, LENGTH_AT = MAGIC_BYTES + 2, HEADER_ALIGNMENT = 64 };
static const char NATIVE_ORDER = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>';

typedef struct {
    Context *ctx;
    const char *name;
    const char *at; /* in a NUL-terminated copy of the header */
} Header;

static _Noreturn void refuse(const Header *header, const char *cause) {
    fail(header->ctx, FAILURE_INPUT, "%s: error: %s", header->name, cause);
}

static _Noreturn void refuse_syntax(const Header *header, const char *expected) {
    refuse(header, string_format(header->ctx, "the .npy header is damaged: expected %s", expected));
}

static bool accept(Header *header, const char *token) {
    header->at += strspn(header->at, " \t\r\n");
    if (strncmp(header->at, token, strlen(token)) != 0) return false;
    header->at += strlen(token);
    return true;
}

static void expect(Header *header, const char *token) {
    if (!accept(header, token)) refuse_syntax(header, token);
}

static const char *read_string(Header *header) {
    if (!accept(header, "'") && !accept(header, "\"")) refuse_syntax(header, "a string");
    const char *first = header->at, *end = first;
    while (isprint((unsigned char)*end) && *end != first[-1]) end++;
    if (*end != first[-1]) refuse_syntax(header, "the end of a string");
    header->at = end + 1;
    return string_copy(header->ctx, first, (size_t)(end - first));
}

static EntryType read_type(Header *header) {
    static const struct {
        const char *code;
        EntryType type;
    } TYPES[] = {
        {"f8", {'f', 8}},
        {"f4", {'f', 4}},
        {"f2", {'f', 2}},
        {"i8", {'i', 8}},
        {"i4", {'i', 4}},
        {"i2", {'i', 2}},
        {"i1", {'i', 1}},
        {"u8", {'u', 8}},
        {"u4", {'u', 4}},
        {"u2", {'u', 2}},
        {"u1", {'u', 1}},
        {"b1", {'u', 1}},
        {"f16", {'f', sizeof(long double)}},
    };
    if (accept(header, "[")) refuse(header, "the array holds records, not plain numbers");
    const char *descr = read_string(header);
    bool ordered = *descr && strchr("<>=|", *descr);
    const char *code = descr + ordered;
    for (int i = 0; i < COUNT_OF(TYPES); i++) {
        if (strcmp(code, TYPES[i].code) != 0) continue;
        EntryType type = TYPES[i].type;
        type.swapped = (*descr == '<' || *descr == '>') && *descr != NATIVE_ORDER;
        return type;
    }
    const char *kind = *code == 'c'   ? "complex numbers"
                       : *code == 'O' ? "Python objects"
                                      : "entries";
    refuse(header, string_format(header->ctx,
                                 "the array holds %s of type '%.20s'; only real floats and "
                                 "integers can be read",
                                 kind, descr));
}

static int64_t read_extent(Header *header) {
    header->at += strspn(header->at, " \t\r\n");
    if (!isdigit((unsigned char)*header->at)) refuse_syntax(header, "an extent");
    int64_t extent = 0;
    for (; isdigit((unsigned char)*header->at); header->at++)
        if (__builtin_mul_overflow(extent, 10, &extent) ||
            __builtin_add_overflow(extent, *header->at - '0', &extent))
            refuse(header, "an extent of the array overflows 64 bits");
    accept(header, "L"); /* from Python 2 */
    return extent;
}

static void read_shape(Header *header, Matrix *matrix) {
    int64_t extents[3] = {1, 1};
    int count = 0;
    expect(header, "(");
    while (!accept(header, ")")) {
        if (count == 3)
            refuse(header, "the array has more than the 3 dimensions of a stack of matrices");
        extents[count++] = read_extent(header);
        if (accept(header, ")")) break;
        expect(header, ",");
    }
    matrix->dimensions = count;
    matrix->count = count == 3 ? extents[0] : 1;
    matrix->rows = extents[count == 3];
    matrix->cols = extents[1 + (count == 3)];
}

static bool read_truth(Header *header) {
    if (accept(header, "True")) return true;
    if (!accept(header, "False")) refuse_syntax(header, "True or False");
    return false;
}

static Matrix read_dictionary(Header *header) {
    Matrix matrix = {0};
    bool has_type = false, has_order = false, has_shape = false, by_columns = false;
    expect(header, "{");
    while (!accept(header, "}")) {
        const char *key = read_string(header);
        expect(header, ":");
        if (!has_type && strcmp(key, "descr") == 0) {
            has_type = true;
            matrix.type = read_type(header);
        } else if (!has_order && strcmp(key, "fortran_order") == 0) {
            has_order = true;
            by_columns = read_truth(header);
        } else if (!has_shape && strcmp(key, "shape") == 0) {
            has_shape = true;
            read_shape(header, &matrix);
        } else {
            refuse_syntax(header, "'descr', 'fortran_order' and 'shape', once each");
        }
        if (accept(header, "}")) break;
        expect(header, ",");
    }
    if (!has_type || !has_order || !has_shape)
        refuse_syntax(header, "all of 'descr', 'fortran_order' and 'shape'");
    int64_t area = 0, column = 0;
    if (__builtin_mul_overflow(matrix.rows, matrix.cols, &area) ||
        __builtin_mul_overflow(matrix.count, matrix.rows, &column))
        refuse(header, "the size of the array overflows 64 bits");
    matrix.member_step = by_columns ? 1 : area;
    matrix.row_step = by_columns ? matrix.count : matrix.cols;
    matrix.col_step = by_columns ? column : 1;
    return matrix;
}

/* Sets header->at, and returns where the entries start. */
static size_t find_header(Header *header, Bytes content) {
    static const char CUT_SHORT[] = "the file is truncated: it ends inside its .npy header";
    const unsigned char *bytes = (const unsigned char *)content.bytes;
    if (content.length == 0) refuse(header, "the file is empty");
    if (!npy_recognise(content)) refuse(header, "this is no .npy file: it lacks the magic string");
    if (content.length < LENGTH_AT) refuse(header, CUT_SHORT);
    int major = bytes[MAGIC_BYTES], minor = bytes[MAGIC_BYTES + 1];
    if (major < 1 || major > 3 || minor != 0)
        refuse(header,
               string_format(header->ctx, ".npy version %d.%d is unknown; 1.0 to 3.0 can be read",
                             major, minor));
    size_t start = LENGTH_AT + (major == 1 ? 2 : 4), length = 0;
    if (content.length < start) refuse(header, CUT_SHORT);
    for (size_t i = start; i-- > LENGTH_AT;) length = length << 8 | bytes[i];
    if (content.length - start < length) refuse(header, CUT_SHORT);
    header->at = string_copy(header->ctx, content.bytes + start, length);
    return start + length;
}

bool npy_recognise(Bytes content) {
    return content.length >= MAGIC_BYTES && memcmp(content.bytes, MAGIC, MAGIC_BYTES) == 0;
}

Matrix npy_decode(Context *ctx, const char *name, Bytes content) {
    Header header = {ctx, name};
    size_t start = find_header(&header, content);
    Matrix matrix = read_dictionary(&header);
    size_t held = content.length - start, needed = 0;
    if (__builtin_mul_overflow(matrix.count, matrix.rows * matrix.cols, &needed) ||
        __builtin_mul_overflow(needed, matrix.type.bytes, &needed))
        refuse(&header, "the size of the array overflows 64 bits");
    if (held != needed)
        fail(ctx, FAILURE_INPUT,
             "%s: error: the file %s: %lld x %lld entries take %zu bytes, and it has %zu", name,
             held < needed ? "is truncated" : "goes on after its array",
             (long long)matrix.count * matrix.rows, (long long)matrix.cols, needed, held);
    matrix.entries = content.bytes + start;
    return matrix;
}

Bytes npy_encode(Context *ctx, const Matrix *matrix) {
    int bytes = matrix->type.bytes;
    long long count = matrix_count(matrix), rows = matrix->rows, cols = matrix->cols;
    const char *shape = matrix->dimensions == 3
                            ? string_format(ctx, "%lld, %lld, %lld", count, rows, cols)
                        : matrix->dimensions == 2 ? string_format(ctx, "%lld, %lld", rows, cols)
                        : matrix->dimensions == 1 ? string_format(ctx, "%lld,", rows * cols)
                                                  : "";
    Text header = {.ctx = ctx};
    text_add(&header, "{'descr': '%cf%d', 'fortran_order': False, 'shape': (%s), }", NATIVE_ORDER,
             bytes, shape);
    const size_t header_at = LENGTH_AT + 2;
    while ((header_at + header.length + 1) % HEADER_ALIGNMENT != 0) text_add(&header, " ");
    text_add(&header, "\n");

    size_t start = header_at + header.length, total = start + (size_t)(rows * cols * count * bytes);
    char *file = context_allocate(ctx, total + 1, 1);
    const char version_and_length[] = {1, 0, (char)header.length, (char)(header.length >> 8)};
    memcpy(file, MAGIC, MAGIC_BYTES);
    memcpy(file + MAGIC_BYTES, version_and_length, sizeof version_and_length);
    memcpy(file + header_at, header.bytes, header.length);
    matrix_convert(ctx, matrix, "", file + start, bytes, cols, 1);
    return (Bytes){file, total};
}
