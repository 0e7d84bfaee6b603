/* Nearly every question is whether some conjunction has a solution. It falls apart into groups
 * that share no variable, and each group goes to isl once, whatever its variables are called. */
#include "symbolic/lang/facts.h"

#include "symbolic/base/table.h"
#include "symbolic/lang/presburger.h"

/* The effort of a question in over NARROW variables is the cube of their number. */
enum { NARROW = 32, MAX_EFFORT = 12000000 };

typedef struct {
    const Condition *condition;
    bool negated;
    bool is_fact;
    int leader; /* a conjunct of the same group, no later than this one */
    int next;   /* the group's following conjunct, or 0 */
} Conjunct;

/* What the work in hand knows of a variable. A field is stale unless its round is current. */
typedef struct {
    int64_t grouped_in, numbered_in;
    int conjunct, number;
} Mark;

/* The memory of all facts that grew from one facts_none, and room for one question. */
typedef struct {
    Context *ctx;
    Table questions, groups; /* to &yes or &no */
    char yes, no;
    Table marks;
    int64_t round, effort;
    LIST(Conjunct) conjuncts;
    System system;
} Solver;

struct Facts {
    Solver *solver;
    const Facts *earlier; /* NULL for none */
    const Condition *condition;
};

const Facts *facts_none(Context *ctx) {
    Facts *facts = NEW(ctx, Facts);
    facts->solver = NEW(ctx, Solver);
    facts->solver->ctx = ctx;
    return facts;
}

/* Another context's solver may be in use on another thread. */
static Solver *solver_for(Context *ctx, const Facts *facts) {
    return facts->solver->ctx == ctx ? facts->solver : facts_none(ctx)->solver;
}

const Facts *facts_with(Context *ctx, const Facts *facts, const Condition *condition) {
    Facts *more = NEW(ctx, Facts);
    *more = (Facts){solver_for(ctx, facts), facts, condition};
    return more;
}

static bool is_comparison(const Condition *a) {
    return a->kind == CONDITION_NONNEGATIVE || a->kind == CONDITION_ZERO;
}

/* Whether a, negated or not, joins its two sides as `connective` does. */
static bool acts_as(const Condition *a, bool negated, ConditionKind connective) {
    return a->right && (a->kind == connective) != negated;
}

static bool holds_at_origin(const Condition *a) {
    if (a->kind == CONDITION_NONNEGATIVE) return a->value.constant >= 0;
    if (a->kind == CONDITION_ZERO) return a->value.constant == 0;
    bool left = holds_at_origin(a->left);
    if (a->kind == CONDITION_NOT) return !left;
    return left == (a->kind == CONDITION_OR) ? left : holds_at_origin(a->right);
}

static Mark *mark_of(Solver *solver, const Variable *variable) {
    void **slot = table_slot(solver->ctx, &solver->marks, &variable->serial, sizeof(int64_t));
    if (!*slot) *slot = NEW(solver->ctx, Mark);
    return *slot;
}

static int leader_of(Solver *solver, int conjunct) {
    Conjunct *all = solver->conjuncts.items;
    while (all[conjunct].leader != conjunct) {
        all[conjunct].leader = all[all[conjunct].leader].leader;
        conjunct = all[conjunct].leader;
    }
    return conjunct;
}

static void merge_groups(Solver *solver, int a, int b) {
    a = leader_of(solver, a);
    b = leader_of(solver, b);
    solver->conjuncts.items[a > b ? a : b].leader = a > b ? b : a;
}

static void connect(Solver *solver, int conjunct, const Condition *a) {
    if (a->left) connect(solver, conjunct, a->left);
    if (a->right) connect(solver, conjunct, a->right);
    for (int i = 0; i < a->value.count; i++) {
        Mark *mark = mark_of(solver, a->value.terms[i].variable);
        if (mark->grouped_in == solver->round) merge_groups(solver, conjunct, mark->conjunct);
        mark->grouped_in = solver->round;
        mark->conjunct = conjunct;
    }
}

static void add_conjuncts(Solver *solver, const Condition *a, bool negated, bool is_fact) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (acts_as(a, negated, CONDITION_AND)) {
        add_conjuncts(solver, a->left, negated, is_fact);
        add_conjuncts(solver, a->right, negated, is_fact);
        return;
    }
    int position = solver->conjuncts.count;
    PUSH(solver->ctx, solver->conjuncts, (Conjunct){a, negated, is_fact, position});
    connect(solver, position, a);
}

/* The condition's conjuncts come first. With `as_one`, they and all they touch are group 0. */
static void form_groups(Solver *solver, const Facts *facts, const Condition *condition,
                        bool negated, bool as_one) {
    solver->round++;
    solver->conjuncts.count = 0;
    add_conjuncts(solver, condition, negated, false);
    for (int i = 1; as_one && i < solver->conjuncts.count; i++) merge_groups(solver, 0, i);
    for (; facts->earlier; facts = facts->earlier)
        add_conjuncts(solver, facts->condition, false, true);
    Conjunct *all = solver->conjuncts.items;
    for (int i = solver->conjuncts.count - 1; i > 0; i--) {
        int leader = leader_of(solver, i);
        if (leader == i) continue;
        all[i].next = all[leader].next;
        all[leader].next = i;
    }
}

static void start_system(Solver *solver) {
    solver->round++;
    solver->system.code.count = solver->system.variables.count = 0;
}

static void put(Solver *solver, int64_t word) {
    Code *code = &solver->system.code;
    if (code->count < code->capacity)
        code->items[code->count++] = word;
    else
        PUSH(solver->ctx, *code, word);
}

static int number_of(Solver *solver, const Variable *variable) {
    Mark *mark = mark_of(solver, variable);
    if (mark->numbered_in != solver->round) {
        PUSH(solver->ctx, solver->system.variables, variable);
        mark->numbered_in = solver->round;
        mark->number = solver->system.variables.count - 1;
    }
    return mark->number;
}

/* Compares sign * value + offset with 0. */
static void put_comparison(Solver *solver, ConditionKind kind, int sign, Affine value, int offset) {
    Context *ctx = solver->ctx;
    put(solver, kind);
    put(solver, checked_add(ctx, checked_multiply(ctx, sign, value.constant), offset));
    put(solver, value.count);
    for (int i = 0; i < value.count; i++) {
        put(solver, number_of(solver, value.terms[i].variable));
        put(solver, checked_multiply(ctx, sign, value.terms[i].coefficient));
    }
}

static void put_condition(Solver *solver, const Condition *a, bool negated) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (!is_comparison(a)) {
        put(solver, acts_as(a, negated, CONDITION_AND) ? CONDITION_AND : CONDITION_OR);
        put_condition(solver, a->left, negated);
        put_condition(solver, a->right, negated);
    } else if (!negated) {
        put_comparison(solver, a->kind, 1, a->value, 0);
    } else {
        if (a->kind == CONDITION_ZERO) {
            put(solver, CONDITION_OR);
            put_comparison(solver, CONDITION_NONNEGATIVE, 1, a->value, -1);
        }
        put_comparison(solver, CONDITION_NONNEGATIVE, -1, a->value, -1);
    }
}

/* Makes the group the solver's system, facts first; returns how many words those take. */
static int put_group(Solver *solver, int leader) {
    int known = 0;
    start_system(solver);
    for (int of_facts = 1; of_facts >= 0; of_facts--) {
        known = solver->system.code.count;
        int at = leader;
        do {
            const Conjunct *conjunct = &solver->conjuncts.items[at];
            if (conjunct->is_fact == of_facts)
                put_condition(solver, conjunct->condition, conjunct->negated);
            at = conjunct->next;
        } while (at != 0);
    }
    return known;
}

static void **answer_slot(Solver *solver, Table *answers) {
    const Code *code = &solver->system.code;
    return table_slot(solver->ctx, answers, code->items, code->count * sizeof *code->items);
}

static bool group_holds_at_origin(const Solver *solver, int at) {
    do {
        const Conjunct *conjunct = &solver->conjuncts.items[at];
        if (holds_at_origin(conjunct->condition) == conjunct->negated) return false;
        at = conjunct->next;
    } while (at != 0);
    return true;
}

/* Questions that isl can each answer may still be too slow together, if they are wide. */
static void count_effort(Solver *solver) {
    int64_t width = solver->system.variables.count;
    if (width <= NARROW) return;
    solver->effort += width * width * width;
    if (solver->effort > MAX_EFFORT)
        fail(solver->ctx, FAILURE_LIMIT, "too many sizes are tied to each other by conditions");
}

static bool group_has_point(Solver *solver, int leader) {
    if (group_holds_at_origin(solver, leader)) return true;
    put_group(solver, leader);
    if (solver->system.variables.count == 0) return false;
    system_presolve(solver->ctx, &solver->system);
    if (solver->system.code.count == 0) return true;
    if (solver->system.variables.count == 0) return false;
    void **answer = answer_slot(solver, &solver->groups);
    if (!*answer) {
        count_effort(solver);
        *answer = system_has_point(solver->ctx, &solver->system) ? &solver->yes : &solver->no;
    }
    return *answer == &solver->yes;
}

static bool all_groups_have_points(Solver *solver) {
    for (int i = 0; i < solver->conjuncts.count; i++)
        if (solver->conjuncts.items[i].leader == i && !group_has_point(solver, i)) return false;
    return true;
}

static void **question_slot(Solver *solver, const Facts *facts, const Condition *a, bool negated) {
    start_system(solver);
    put(solver, (intptr_t)facts);
    put_condition(solver, a, negated);
    for (int i = 0; i < solver->system.variables.count; i++)
        put(solver, solver->system.variables.items[i]->serial);
    return answer_slot(solver, &solver->questions);
}

static bool is_possible(Solver *solver, const Facts *facts, const Condition *a, bool negated) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (acts_as(a, negated, CONDITION_OR))
        return is_possible(solver, facts, a->left, negated) ||
               is_possible(solver, facts, a->right, negated);
    if (is_comparison(a) && a->value.count == 0 && holds_at_origin(a) == negated) return false;
    void **answer = question_slot(solver, facts, a, negated);
    if (!*answer) {
        form_groups(solver, facts, a, negated, false);
        *answer = all_groups_have_points(solver) ? &solver->yes : &solver->no;
    }
    return *answer == &solver->yes;
}

bool facts_imply(Context *ctx, const Facts *facts, const Condition *condition) {
    return !is_possible(solver_for(ctx, facts), facts, condition, true);
}

bool facts_allow(Context *ctx, const Facts *facts, const Condition *condition) {
    return is_possible(solver_for(ctx, facts), facts, condition, false);
}

bool facts_at_most(Context *ctx, const Facts *facts, Affine a, Affine b) {
    if (affine_compare(a, b) == 0) return true;
    Condition at_most = {CONDITION_NONNEGATIVE, affine_subtract(ctx, b, a)};
    return facts_imply(ctx, facts, &at_most);
}

bool facts_equal(Context *ctx, const Facts *facts, Affine a, Affine b) {
    return facts_at_most(ctx, facts, a, b) && facts_at_most(ctx, facts, b, a);
}

bool facts_example(Context *ctx, const Facts *facts, const Condition *condition,
                   Valuation *values) {
    Solver *solver = solver_for(ctx, facts);
    form_groups(solver, facts, condition, false, false);
    if (!all_groups_have_points(solver)) return false;
    for (int i = 0; i < solver->conjuncts.count; i++) {
        if (solver->conjuncts.items[i].leader != i) continue;
        put_group(solver, i);
        if (!group_holds_at_origin(solver, i))
            system_smallest_point(ctx, &solver->system, values);
        else
            for (int j = 0; j < solver->system.variables.count; j++)
                PUSH(ctx, *values, (VariableValue){solver->system.variables.items[j], 0});
    }
    return true;
}

bool facts_maximum(Context *ctx, const Facts *facts, Affine a, int64_t *maximum) {
    if (affine_is_constant(a)) {
        *maximum = a.constant;
        return true;
    }
    /* A condition that always holds, and draws a's variables into one group. */
    Condition sign = {CONDITION_NONNEGATIVE, a}, other_sign = {CONDITION_NOT, .left = &sign};
    Condition mention = {CONDITION_OR, .left = &sign, .right = &other_sign};
    Solver *solver = solver_for(ctx, facts);
    form_groups(solver, facts, &mention, false, true);
    if (!all_groups_have_points(solver)) return false;
    solver->system.code.count = put_group(solver, 0);
    return system_maximum(ctx, &solver->system, a, maximum);
}

const Condition *facts_project(Context *ctx, const Facts *facts, const Condition *condition,
                               const Variable *index, bool *exact) {
    Solver *solver = solver_for(ctx, facts);
    form_groups(solver, facts, condition, false, true);
    int known = put_group(solver, 0);
    return system_project(ctx, &solver->system, known, index, exact);
}
