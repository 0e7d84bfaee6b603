/* Reading and writing windows in a run. Two windows are one port if they are the same for all
 * sizes. Others that may overlap never meet in a run that writes either. */
#include "symbolic/algorithm/splitter.h"

#include "symbolic/base/text.h"

const Condition *window_holds(Context *ctx, Window window, Affine member, Corner at) {
    const Affine firsts[] = {window.corner.row, window.corner.col}, places[] = {at.row, at.col};
    const Affine counts[] = {window.rows, window.cols};
    const Condition *inside = condition_equal(ctx, member, window.member);
    for (int axis = 0; axis < 2; axis++) {
        Affine end = affine_add(ctx, firsts[axis], counts[axis]);
        inside =
            condition_and(ctx, inside,
                          condition_and(ctx, condition_at_most(ctx, firsts[axis], places[axis]),
                                        condition_less(ctx, places[axis], end)));
    }
    return inside;
}

const Condition *windows_meet(Context *ctx, Window a, Window b) {
    Corner at = {affine_variable(ctx, variable_new(ctx, "i", false)),
                 affine_variable(ctx, variable_new(ctx, "j", false))};
    return condition_and(ctx, window_holds(ctx, a, a.member, at),
                         window_holds(ctx, b, a.member, at));
}

static bool are_equal(const Nest *nest, Affine a, Affine b) {
    return facts_equal(nest->splitter->ctx, nest->sequence->facts, a, b);
}

static bool are_same(const Nest *nest, Window a, Window b) {
    return a.operand == b.operand && are_equal(nest, a.member, b.member) &&
           are_equal(nest, a.corner.row, b.corner.row) &&
           are_equal(nest, a.corner.col, b.corner.col) && are_equal(nest, a.rows, b.rows) &&
           are_equal(nest, a.cols, b.cols);
}

static bool may_meet(const Nest *nest, Window a, Window b) {
    Context *ctx = nest->splitter->ctx;
    return a.operand == b.operand &&
           facts_allow(ctx, nest->sequence->facts, windows_meet(ctx, a, b));
}

static bool is_symmetric(Structure structure) {
    return structure.kind == STRUCTURE_SYMMETRIC || structure.kind == STRUCTURE_SPD;
}

Structure window_structure(const Nest *nest, Window window) {
    Context *ctx = nest->splitter->ctx;
    const Facts *facts = nest->sequence->facts;
    Structure whole = window.operand->structure, general = {STRUCTURE_GENERAL};
    if (whole.kind == STRUCTURE_GENERAL) return general;
    bool is_on_diagonal = are_equal(nest, window.corner.row, window.corner.col);
    if (is_symmetric(whole))
        return is_on_diagonal && are_equal(nest, window.rows, window.cols) ? whole : general;
    if (is_on_diagonal) return whole;
    Affine shift = affine_subtract(ctx, window.corner.row, window.corner.col);
    Affine below = affine_subtract(ctx, whole.below, shift);
    Affine above = affine_add(ctx, whole.above, shift);
    bool is_full_below = whole.kind == STRUCTURE_LOWER ||
                         facts_at_most(ctx, facts, affine_offset(ctx, window.rows, -1), below);
    bool is_full_above = whole.kind == STRUCTURE_UPPER ||
                         facts_at_most(ctx, facts, affine_offset(ctx, window.cols, -1), above);
    if (is_full_below && is_full_above) return general;
    return (Structure){STRUCTURE_BAND, is_full_below ? window.rows : below,
                       is_full_above ? window.cols : above};
}

static const char *cut_string(Context *ctx, Affine first, Affine count, Affine extent) {
    Affine end = affine_add(ctx, first, count);
    bool is_first = affine_compare(first, (Affine){0}) == 0;
    bool is_last = affine_compare(end, extent) == 0;
    if (!(is_first && is_last) && affine_compare(count, affine_constant(1)) == 0)
        return affine_string(ctx, first);
    return string_format(ctx, "%s:%s", is_first ? "" : affine_string(ctx, first),
                         is_last ? "" : affine_string(ctx, end));
}

static const char *window_name(Context *ctx, Window window) {
    const Operand *whole = window.operand;
    const char *rows = cut_string(ctx, window.corner.row, window.rows, whole->rows);
    const char *cols = cut_string(ctx, window.corner.col, window.cols, whole->cols);
    bool all_rows = rows[0] == ':' && !rows[1], all_cols = cols[0] == ':' && !cols[1];
    Text name = {.ctx = ctx};
    text_add(&name, "%s", whole->name);
    if (whole->is_stack) text_add(&name, "[%s]", affine_string(ctx, window.member));
    if (whole->is_column && all_cols && !all_rows)
        text_add(&name, "[%s]", rows);
    else if (!all_rows || !all_cols)
        text_add(&name, "[%s, %s]", rows, cols);
    return text_string(&name);
}

static Port *find_port(const Run *run, Window window) {
    for (int p = 0; p < run->ports.count; p++)
        if (are_same(run->nest, run->ports.items[p]->operand->window, window))
            return run->ports.items[p];
    return NULL;
}

static Port *add_port(Run *run, Window window, Structure structure) {
    Splitter *splitter = run->nest->splitter;
    Context *ctx = splitter->ctx;
    const Operand *whole = window.operand;
    Port *port = NEW(ctx, Port);
    port->is_pristine = whole->access != ACCESS_OUT && !is_written(splitter, whole);
    /* Stores keep a matrix symmetric, but only the user's word keeps it definite. */
    if (!splitter->computes && !port->is_pristine && structure.kind == STRUCTURE_SPD)
        structure.kind = STRUCTURE_SYMMETRIC;
    port->operand = NEW(ctx, Operand);
    *port->operand =
        (Operand){window_name(ctx, window),
                  whole->place,
                  run->ports.count,
                  ACCESS_IN,
                  window.rows,
                  window.cols,
                  whole->is_column && affine_compare(window.cols, affine_constant(1)) == 0,
                  structure,
                  .count = affine_constant(1),
                  .is_factored = whole->is_factored,
                  .serial = ++splitter->operand_count,
                  .window = window};
    Expr *leaf = run_matrix(run, EXPR_OPERAND, window.rows, window.cols, NULL, NULL);
    leaf->operand = port->operand;
    port->on_entry = port->value = leaf;
    PUSH(ctx, run->ports, port);
    return port;
}

static bool meets_other_port(const Run *run, Window window, bool only_written) {
    for (int p = 0; p < run->ports.count; p++) {
        const Operand *other = run->ports.items[p]->operand;
        if ((other->result || !only_written) && !are_same(run->nest, other->window, window) &&
            may_meet(run->nest, other->window, window))
            return true;
    }
    return false;
}

bool may_write(const Run *run, Window window) {
    return !meets_other_port(run, window, false);
}

/* A formula that has been assigned does not show that it is definite, but its operand does. */
const Expr *read_window(Run *run, Window window) {
    Nest *nest = run->nest;
    Port *port = find_port(run, window);
    if (!port) port = add_port(run, window, window_structure(nest, window));
    bool hides_structure = nest->splitter->computes && port->operand->result &&
                           port->operand->structure.kind == STRUCTURE_SPD;
    if (nest->run == run && (hides_structure || meets_other_port(run, window, true)))
        nest->run = NULL;
    return port->value;
}

void write_window(Run *run, Window window, Structure structure, const Expr *value) {
    Port *port = find_port(run, window);
    if (!port) port = add_port(run, window, structure);
    if (!value->is_matrix) {
        Expr *shared = run_node(run, *value, NULL, NULL);
        shared->is_shared = true;
        const Expr *unit = run_matrix(run, EXPR_ONES, value->rows, value->cols, NULL, NULL);
        value = run_matrix(run, EXPR_SCALE, value->rows, value->cols, shared, unit);
    }
    Expr *stored = run_matrix(run, EXPR_STORED, window.rows, window.cols, value, NULL);
    stored->operand = port->operand;
    port->operand->result = stored;
    port->value = port->operand->structure.kind == STRUCTURE_GENERAL ? value : stored;
}

void write_var(Run *run, const Operand *var, const Expr *value) {
    write_window(run, window_of(var, (Affine){0}), var->structure, value);
}

const Expr *read_var(Run *run, const Operand *var) {
    const Expr *value = read_window(run, window_of(var, (Affine){0}));
    if (!var->is_number) return value;
    return run_node(run, (Expr){EXPR_ENTRY, .rows = var->rows, .cols = var->cols}, value, NULL);
}

/* In a run of its own, since the structure may not be the window's usual one. */
static void copy_window(Nest *nest, Window to, Structure structure, Window from, bool turns) {
    nest->run = NULL;
    Run *run = open_run(nest);
    const Expr *value = read_window(run, from);
    write_window(run, to, structure, turns ? run_transpose(run, value) : value);
    nest->run = NULL;
}

/* Where a part and its image overlap, entries below the diagonal must win. */
static void copy_with_image(Nest *nest, Window target, Window image, Window from) {
    Context *ctx = nest->splitter->ctx;
    Structure general = {STRUCTURE_GENERAL};
    Affine shift = affine_subtract(ctx, image.corner.col, image.corner.row);
    copy_window(nest, image, general, from, true);
    copy_window(nest, target, general, from, false);
    copy_window(nest, image, (Structure){STRUCTURE_BAND, affine_offset(ctx, shift, -1), image.cols},
                from, true);
}

void assign(Nest *nest, Window target, const Expr *source) {
    Structure structure = window_structure(nest, target);
    Window image = {target.operand,
                    target.member,
                    {target.corner.col, target.corner.row},
                    target.cols,
                    target.rows};
    bool has_image = is_symmetric(target.operand->structure) && !is_symmetric(structure);
    bool meets_image = has_image && may_meet(nest, target, image);
    const Expr *value = source;
    const Run *earlier = nest->run;
    Run *run = evaluate(nest, &value, 1);
    if (run == earlier && !may_write(run, target)) {
        nest->run = NULL;
        value = source;
        run = evaluate(nest, &value, 1);
    }
    if (may_write(run, target) && !meets_image) {
        write_window(run, target, structure, value);
        if (has_image) copy_window(nest, image, structure, target, true);
        return;
    }
    const Operand *var = add_var(nest, NULL, source, structure);
    write_var(run, var, value);
    Window from = window_of(var, (Affine){0});
    if (meets_image) {
        copy_with_image(nest, target, image, from);
        return;
    }
    copy_window(nest, target, structure, from, false);
    if (has_image) copy_window(nest, image, structure, from, true);
}
