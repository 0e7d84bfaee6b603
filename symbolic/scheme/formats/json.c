/* Perminov's JSON: a row of coefficients for each product, or "reduced" to straight-line programs.
 */
#include "symbolic/base/json.h"
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/readers.h"

#include <string.h>

typedef struct {
    Context *ctx;
    const Source *source;
    int m, k, n, rank;
    Scanner numbers; /* reads coefficients from the text of one value at a time */
} JsonReader;

/* A list of the file, for messages: key[row]. */
typedef struct {
    const char *key;
    size_t row;
} Path;

static _Noreturn void fail_in(const JsonReader *reader, Failure kind, Path path,
                              const char *cause) {
    fail(reader->ctx, kind, "%s: error: in \"%s\"[%zu]: %s", reader->source->name, path.key,
         path.row, cause);
}

/* Jansson spends some hundred bytes on a list or an object, so their number is bounded first. */
static const json_t *parse(Context *ctx, const Source *source) {
    int containers = 0;
    for (const char *at = source->text; (at = strpbrk(at, "[{")); at++)
        if (++containers > LINEAR_MAX_TERMS)
            fail_at(ctx, FAILURE_LIMIT, (Place){source, at},
                    "the file is past the limit of %d lists and objects", LINEAR_MAX_TERMS);
    json_error_t error;
    json_t *root = json_loadb(source->text, source->length, JSON_REJECT_DUPLICATES, &error);
    if (root) return json_owned(ctx, root);
    if (!error.text[0] || json_error_code(&error) == json_error_out_of_memory)
        fail(ctx, FAILURE_MEMORY, "out of memory");
    fail_at(ctx, FAILURE_INPUT, (Place){source, source->text + error.position - !!error.position},
            "%s", error.text);
}

typedef struct {
    Scanner *scanner;
    Rational value;
} Spelled;

static void scan_spelled(__attribute__((unused)) Context *ctx, void *data) {
    Spelled *spelled = data;
    spelled->value = scan_coefficient(spelled->scanner);
    scan_refuse_inexact(spelled->scanner);
    if (scan_peek(spelled->scanner)) scan_fail_expected(spelled->scanner, "only a number");
}

/* A real counts as its shortest decimal, so that 0.1 is a tenth. */
static Rational read_coefficient(JsonReader *reader, Path path, const json_t *value) {
    Context *ctx = reader->ctx;
    Scanner *scanner = &reader->numbers;
    if (json_is_number(value) && json_number_value(value) == 0) return scanner->zero;
    if (json_is_integer(value)) {
        scan_count_terms(scanner, 1);
        return rational_of(ctx, json_integer_value(value), 1);
    }
    if (!json_is_real(value) && !json_is_string(value))
        fail_in(reader, FAILURE_INPUT, path, "a coefficient is a number, or a string like \"1/2\"");
    scanner->at = json_is_real(value) ? string_of_double(ctx, json_real_value(value))
                                      : json_string_value(value);
    const char *spelling = scanner->at;
    Spelled spelled = {scanner};
    Failure failure = context_try(ctx, scan_spelled, &spelled);
    if (failure != FAILURE_NONE)
        fail_in(reader, failure, path,
                string_format(ctx, "\"%.40s\": %s", spelling, context_message(ctx)));
    return spelled.value;
}

static LinearForm read_row(JsonReader *reader, Path path, const json_t *row, int blocks) {
    if (json_array_size(row) != (size_t)blocks)
        fail_in(reader, FAILURE_INPUT, path,
                string_format(reader->ctx, "expected a list of %d coefficients", blocks));
    LinearForm form = {0};
    for (int i = 0; i < blocks; i++)
        linear_form_add(reader->ctx, &form, i,
                        read_coefficient(reader, path, json_array_get(row, i)));
    return form;
}

static LinearForm read_terms(JsonReader *reader, Path path, const json_t *terms, int values) {
    if (!json_is_array(terms)) fail_in(reader, FAILURE_INPUT, path, "expected a list of terms");
    LinearForm form = {0};
    for (size_t t = 0; t < json_array_size(terms); t++) {
        const json_t *term = json_array_get(terms, t), *index = json_object_get(term, "index");
        json_int_t value = json_is_integer(index) ? json_integer_value(index) : -1;
        if (value < 0 || value >= values)
            fail_in(
                reader, FAILURE_INPUT, path,
                string_format(reader->ctx, "a term needs an \"index\" from 0 to %d", values - 1));
        linear_form_add(reader->ctx, &form, (int)value,
                        read_coefficient(reader, path, json_object_get(term, "value")));
    }
    return form;
}

static const json_t *get_list(const JsonReader *reader, const json_t *object, const char *key,
                              int count) {
    const json_t *list = json_object_get(object, key);
    if (json_array_size(list) != (size_t)count)
        fail(reader->ctx, FAILURE_INPUT, "%s: error: \"%s\" must be a list of %d items, not %zu",
             reader->source->name, key, count, json_array_size(list));
    return list;
}

static LinearMap read_rows(JsonReader *reader, const json_t *object, const char *key, int blocks) {
    const json_t *rows = get_list(reader, object, key, reader->rank);
    LinearMap map = {blocks};
    for (size_t r = 0; r < json_array_size(rows); r++)
        PUSH(reader->ctx, map.outputs,
             read_row(reader, (Path){key, r}, json_array_get(rows, r), blocks));
    return map;
}

static LinearMap read_program(JsonReader *reader, const json_t *object, const char *key, int inputs,
                              int outputs) {
    const char *fresh_key = string_format(reader->ctx, "%s_fresh", key);
    const json_t *steps = json_object_get(object, fresh_key);
    const json_t *forms = get_list(reader, object, key, outputs);
    LinearMap map = {inputs};
    for (size_t s = 0; s < json_array_size(steps); s++)
        PUSH(reader->ctx, map.steps,
             read_terms(reader, (Path){fresh_key, s}, json_array_get(steps, s), inputs + (int)s));
    for (size_t o = 0; o < json_array_size(forms); o++)
        PUSH(
            reader->ctx, map.outputs,
            read_terms(reader, (Path){key, o}, json_array_get(forms, o), inputs + map.steps.count));
    return map;
}

static Draft read_draft(JsonReader *reader, const json_t *object) {
    int m = reader->m, k = reader->k, n = reader->n, rank = reader->rank;
    const json_t *first = json_array_get(json_array_get(json_object_get(object, "u"), 0), 0);
    Draft draft = {m, k, n};
    LinearMap by_product;
    if (json_is_object(first) || json_object_get(object, "u_fresh")) {
        draft.left = read_program(reader, object, "u", m * k, rank);
        draft.right = read_program(reader, object, "v", k * n, rank);
        LinearMap result = read_program(reader, object, "w", rank, n * m);
        by_product = linear_map_transpose(reader->ctx, &result);
    } else {
        draft.left = read_rows(reader, object, "u", m * k);
        draft.right = read_rows(reader, object, "v", k * n);
        by_product = read_rows(reader, object, "w", n * m);
    }
    draft.result = result_from_transposed(reader->ctx, &by_product, m, n);
    return draft;
}

const Scheme *read_json(Context *ctx, const Source *source) {
    const json_t *root = parse(ctx, source), *shape = json_object_get(root, "n");
    json_int_t m = 0, k = 0, n = 0, rank = json_integer_value(json_object_get(root, "m"));
    if (json_is_integer(shape)) {
        m = k = n = json_integer_value(shape);
    } else if (json_array_size(shape) == SCHEME_AXES) {
        m = json_integer_value(json_array_get(shape, SCHEME_M));
        k = json_integer_value(json_array_get(shape, SCHEME_K));
        n = json_integer_value(json_array_get(shape, SCHEME_N));
    }
    if (m < 1 || k < 1 || n < 1 || rank < 1)
        fail(ctx, FAILURE_INPUT,
             "%s: error: a scheme has its shape [m, k, n] in \"n\" and its rank in \"m\", all "
             "positive integers",
             source->name);
    scheme_check_limits(ctx, source->name, m, k, n, rank);
    JsonReader reader = {
        ctx, source, (int)m, (int)k, (int)n, (int)rank, scanner_start(ctx, source)};
    reader.numbers.source = NULL;
    Draft plain = read_draft(&reader, root);
    const json_t *shared = json_object_get(root, "shared");
    if (!json_is_object(shared)) return draft_admit(ctx, source->name, plain);

    const Scheme *scheme = draft_admit(ctx, source->name, read_draft(&reader, shared));
    if (scheme_equal(scheme, draft_finish(ctx, source->name, plain))) return scheme;
    draft_admit(ctx, source->name, plain); /* a failing equation would say more */
    fail(ctx, FAILURE_INPUT, "%s: error: \"shared\" does not compute \"u\", \"v\" and \"w\"",
         source->name);
}
