#include "symbolic/lang/presburger.h"

#include <isl/aff.h>
#include <isl/ctx.h>
#include <isl/ilp.h>
#include <isl/mat.h>
#include <isl/options.h>
#include <isl/point.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>
#include <limits.h>

/* isl counts allocations and pivots, and a pivot may touch every cell of the system's matrix.
 * Within both of these, a question takes a fraction of a second. */
enum { MAX_OPERATIONS = 200000, MAX_CELL_OPERATIONS = 100000000 };

/* One question, with all that it holds of isl's while `fail` may unwind. */
typedef struct {
    const System *system;
    isl_ctx *isl;
    isl_set *set;
    isl_point *point;
    isl_basic_set_list *cases;
    isl_mat *rows;
} Session;

static void close_session(void *object) {
    Session *session = object;
    isl_set_free(session->set);
    isl_point_free(session->point);
    isl_basic_set_list_free(session->cases);
    isl_mat_free(session->rows);
    if (session->isl) isl_ctx_free(session->isl);
    *session = (Session){0};
}

/* Elimination multiplies coefficients, so large ones make every cell a number of many words. */
static int64_t operations_allowed(const System *system) {
    const int64_t *code = system->code.items;
    int64_t cells = 1, bits = 0;
    for (int at = 0; at < system->code.count; at += code_step(&code[at])) {
        cells += system->variables.count;
        for (int i = 4; i < code_step(&code[at]); i += 2)
            while (bits < 62 && code[at + i] / (INT64_C(2) << bits) != 0) bits++;
    }
    int64_t words = 1 + bits * system->variables.count / 64;
    int64_t allowed = 1 + MAX_CELL_OPERATIONS / cells / words / words;
    return allowed < MAX_OPERATIONS ? allowed : MAX_OPERATIONS;
}

static Session *open_session(Context *ctx, const System *system) {
    Session *session = context_own(ctx, NEW(ctx, Session), close_session);
    *session = (Session){system, isl_ctx_alloc()};
    if (!session->isl) fail(ctx, FAILURE_MEMORY, "out of memory");
    isl_options_set_on_error(session->isl, ISL_ON_ERROR_CONTINUE);
    isl_ctx_set_max_operations(session->isl, operations_allowed(system));
    return session;
}

/* NULL passes through isl's functions, so one check covers all calls before it. */
static void check(Context *ctx, Session *session, bool answered) {
    enum isl_error error = isl_ctx_last_error(session->isl);
    if (answered && error == isl_error_none) return;
    close_session(session);
    if (error == isl_error_alloc) fail(ctx, FAILURE_MEMORY, "out of memory");
    fail(ctx, FAILURE_LIMIT, "the conditions on sizes and indices are too intricate to decide");
}

static int64_t take_integer(Context *ctx, Session *session, isl_val *value) {
    bool answered = value != NULL;
    bool fits = isl_val_cmp_si(value, LONG_MAX) <= 0 && isl_val_cmp_si(value, -LONG_MAX) >= 0;
    int64_t integer = fits ? isl_val_get_num_si(value) : 0;
    isl_val_free(value);
    check(ctx, session, answered);
    if (!fits) fail(ctx, FAILURE_LIMIT, "a bound on the sizes overflows 64 bits");
    return integer;
}

static int number_of(const System *system, const Variable *variable) {
    int number = system->variables.count - 1;
    while (number >= 0 && system->variables.items[number] != variable) number--;
    return number;
}

const int64_t *code_skip_condition(const int64_t *at) {
    for (int pending = 1; pending > 0; at += code_step(at))
        pending += code_is_connective(at) ? 1 : -1;
    return at;
}

static isl_mat *set_cell(isl_mat *rows, int row, int64_t col, int64_t value) {
    if (!rows) return NULL;
    if (value == (int)value) return isl_mat_set_element_si(rows, row, (int)col, (int)value);
    return isl_mat_set_element_val(rows, row, (int)col,
                                   isl_val_int_from_si(isl_mat_get_ctx(rows), value));
}

/* For each comparison of this kind that stands alone, its constant and its coefficients. */
static isl_mat *rows_of_kind(isl_ctx *isl, int variables, const int64_t *code, const int64_t *end,
                             ConditionKind kind) {
    int count = 0;
    for (const int64_t *at = code; at < end; at = code_skip_condition(at)) count += *at == kind;
    isl_mat *rows = isl_mat_add_zero_rows(isl_mat_alloc(isl, 0, variables + 1), count);
    int row = 0;
    for (const int64_t *at = code; at < end; at = code_skip_condition(at)) {
        if (*at != kind) continue;
        for (int i = 3; i < code_step(at); i += 2) rows = set_cell(rows, row, 1 + at[i], at[i + 1]);
        rows = set_cell(rows, row++, 0, at[1]);
    }
    return rows;
}

static isl_set *read_comparisons(isl_ctx *isl, int variables, const int64_t *code,
                                 const int64_t *end) {
    return isl_set_from_basic_set(isl_basic_set_from_constraint_matrices(
        isl_space_set_alloc(isl, 0, variables),
        rows_of_kind(isl, variables, code, end, CONDITION_ZERO),
        rows_of_kind(isl, variables, code, end, CONDITION_NONNEGATIVE), isl_dim_cst, isl_dim_set,
        isl_dim_div, isl_dim_param));
}

static isl_set *read_condition(const Session *session, const int64_t **at) {
    const int64_t *first = *at;
    *at += code_step(first);
    if (!code_is_connective(first))
        return read_comparisons(session->isl, session->system->variables.count, first, *at);
    isl_set *left = read_condition(session, at), *right = read_condition(session, at);
    return *first == CONDITION_AND ? isl_set_intersect(left, right) : isl_set_union(left, right);
}

/* Plain comparisons go to isl all at once and first: it is far faster so, and they prune the
 * cases of the rest. */
static isl_set *read_set(const Session *session, int length) {
    const int64_t *code = session->system->code.items, *end = code + length;
    isl_set *set = read_comparisons(session->isl, session->system->variables.count, code, end);
    for (const int64_t *at = code; set && at < end;) {
        if (code_is_connective(at))
            set = isl_set_intersect(set, read_condition(session, &at));
        else
            at += code_step(at);
    }
    return set;
}

bool system_has_point(Context *ctx, const System *system) {
    Session *session = open_session(ctx, system);
    session->set = read_set(session, system->code.count);
    isl_bool empty = isl_set_is_empty(session->set);
    check(ctx, session, empty != isl_bool_error);
    close_session(session);
    return empty == isl_bool_false;
}

/* Of the points (s, a, x) with -a <= x <= a and s the sum of a. */
static Code absolute_sums(Context *ctx, int count) {
    Code code = {0};
    int64_t sum[] = {CONDITION_ZERO, 0, count + 1, 0, -1};
    for (int i = 0; i < COUNT_OF(sum); i++) PUSH(ctx, code, sum[i]);
    for (int i = 0; i < count; i++) {
        PUSH(ctx, code, 1 + i);
        PUSH(ctx, code, 1);
    }
    for (int i = 0; i < 2 * count; i++) {
        int64_t bound[] = {CONDITION_NONNEGATIVE, 0, 2, 1 + i / 2, 1, 1 + count + i / 2,
                           i % 2 ? 1 : -1};
        for (int j = 0; j < COUNT_OF(bound); j++) PUSH(ctx, code, bound[j]);
    }
    return code;
}

void system_smallest_point(Context *ctx, const System *system, Valuation *values) {
    int count = system->variables.count;
    Code sums = absolute_sums(ctx, count);
    Session *session = open_session(ctx, system);
    isl_set *set =
        isl_set_insert_dims(read_set(session, system->code.count), isl_dim_set, 0, count + 1);
    set = isl_set_intersect(
        set, read_comparisons(session->isl, 2 * count + 1, sums.items, sums.items + sums.count));
    session->point = isl_set_sample_point(isl_set_lexmin(set));
    for (int i = 0; i < count; i++) {
        isl_val *value = isl_point_get_coordinate_val(session->point, isl_dim_set, 1 + count + i);
        PUSH(ctx, *values,
             (VariableValue){system->variables.items[i], take_integer(ctx, session, value)});
    }
    close_session(session);
}

bool system_maximum(Context *ctx, const System *system, Affine a, int64_t *maximum) {
    Session *session = open_session(ctx, system);
    session->set = read_set(session, system->code.count);
    isl_aff *objective = isl_aff_val_on_domain_space(isl_set_get_space(session->set),
                                                     isl_val_int_from_si(session->isl, a.constant));
    for (int i = 0; i < a.count; i++)
        objective = isl_aff_set_coefficient_val(
            objective, isl_dim_in, number_of(system, a.terms[i].variable),
            isl_val_int_from_si(session->isl, a.terms[i].coefficient));
    isl_val *value = isl_set_max_val(session->set, objective);
    isl_aff_free(objective);
    bool bounded = isl_val_is_int(value) != isl_bool_false;
    if (bounded)
        *maximum = take_integer(ctx, session, value);
    else
        isl_val_free(value);
    close_session(session);
    return bounded;
}

/* Joins the comparisons of session->rows to `all`, which may be NULL. */
static const Condition *and_rows(Context *ctx, Session *session, bool are_equalities,
                                 const Condition *all) {
    check(ctx, session, session->rows != NULL);
    for (int row = 0; row < isl_mat_rows(session->rows); row++) {
        Affine value = {0}, zero = {0};
        for (int col = 0; col <= session->system->variables.count; col++) {
            int64_t factor =
                take_integer(ctx, session, isl_mat_get_element_val(session->rows, row, col));
            Affine unit = col == 0
                              ? affine_constant(1)
                              : affine_variable(ctx, session->system->variables.items[col - 1]);
            value = affine_add(ctx, value, affine_scale(ctx, unit, factor));
        }
        const Condition *next = are_equalities ? condition_equal(ctx, zero, value)
                                               : condition_at_most(ctx, zero, value);
        all = all ? condition_and(ctx, all, next) : next;
    }
    session->rows = isl_mat_free(session->rows);
    return all;
}

static const Condition *case_condition(Context *ctx, Session *session, int position) {
    const Condition *all = NULL;
    for (int equalities = 1; equalities >= 0; equalities--) {
        isl_basic_set *part = isl_basic_set_list_get_at(session->cases, position);
        session->rows =
            (equalities ? isl_basic_set_equalities_matrix : isl_basic_set_inequalities_matrix)(
                part, isl_dim_cst, isl_dim_set, isl_dim_div, isl_dim_param);
        isl_basic_set_free(part);
        all = and_rows(ctx, session, equalities, all);
    }
    return all ? all : condition_at_most(ctx, affine_constant(0), affine_constant(0));
}

/* The variable keeps its place, and becomes free. */
static isl_set *project_out(isl_set *set, int number) {
    if (number < 0) return set;
    set = isl_set_project_out(set, isl_dim_set, number, 1);
    return isl_set_insert_dims(set, isl_dim_set, number, 1);
}

const Condition *system_project(Context *ctx, const System *system, int known,
                                const Variable *index, bool *exact) {
    Session *session = open_session(ctx, system);
    int number = number_of(system, index);
    isl_set *shadow = project_out(read_set(session, system->code.count), number);
    session->set = isl_set_remove_divs(isl_set_copy(shadow));
    isl_bool is_exact = isl_set_is_subset(session->set, shadow);
    isl_set_free(shadow);
    isl_set *given = isl_set_remove_divs(project_out(read_set(session, known), number));
    session->set = isl_set_gist(isl_set_coalesce(session->set), given);
    session->cases = isl_set_get_basic_set_list(session->set);
    check(ctx, session, session->cases && is_exact != isl_bool_error);
    const Condition *any = NULL;
    for (int i = 0; i < isl_basic_set_list_size(session->cases); i++) {
        const Condition *next = case_condition(ctx, session, i);
        any = any ? condition_or(ctx, any, next) : next;
    }
    close_session(session);
    if (exact) *exact = is_exact == isl_bool_true;
    return any ? any : condition_less(ctx, affine_constant(0), affine_constant(0));
}
