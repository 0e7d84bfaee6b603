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
} VariableMark;

/* The memory of all facts that grew from one facts_none, and room for one question. */
typedef struct {
    Context *ctx;
    Table questions, groups; /* to &yes or &no */
    char yes, no;
    Table marks;
    int64_t round, effort;
    LIST(Conjunct) conjuncts;
    System system;
} Oracle;

struct Facts {
    Oracle *oracle;
    const Facts *earlier; /* NULL for none */
    const Condition *condition;
};

const Facts *facts_none(Context *ctx) {
    Facts *facts = NEW(ctx, Facts);
    facts->oracle = NEW(ctx, Oracle);
    facts->oracle->ctx = ctx;
    return facts;
}

/* Another context's oracle may be in use on another thread. */
static Oracle *oracle_for(Context *ctx, const Facts *facts) {
    return facts->oracle->ctx == ctx ? facts->oracle : facts_none(ctx)->oracle;
}

const Facts *facts_with(Context *ctx, const Facts *facts, const Condition *condition) {
    Facts *more = NEW(ctx, Facts);
    *more = (Facts){oracle_for(ctx, facts), facts, condition};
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

static VariableMark *mark_of(Oracle *oracle, const Variable *variable) {
    void **slot = table_slot(oracle->ctx, &oracle->marks, &variable->serial, sizeof(int64_t));
    if (!*slot) *slot = NEW(oracle->ctx, VariableMark);
    return *slot;
}

static int leader_of(Oracle *oracle, int conjunct) {
    Conjunct *all = oracle->conjuncts.items;
    while (all[conjunct].leader != conjunct) {
        all[conjunct].leader = all[all[conjunct].leader].leader;
        conjunct = all[conjunct].leader;
    }
    return conjunct;
}

static void merge_groups(Oracle *oracle, int a, int b) {
    a = leader_of(oracle, a);
    b = leader_of(oracle, b);
    oracle->conjuncts.items[a > b ? a : b].leader = a > b ? b : a;
}

static void add_conjuncts(Oracle *oracle, const Condition *a, bool negated, bool is_fact);

/* A derived size brings its meaning along. */
static void connect(Oracle *oracle, int conjunct, const Condition *a) {
    if (a->left) connect(oracle, conjunct, a->left);
    if (a->right) connect(oracle, conjunct, a->right);
    for (int i = 0; i < a->value.count; i++) {
        VariableMark *mark = mark_of(oracle, a->value.terms[i].variable);
        const Derivation *derivation = a->value.terms[i].variable->derivation;
        bool is_new = mark->grouped_in != oracle->round;
        if (!is_new) merge_groups(oracle, conjunct, mark->conjunct);
        mark->grouped_in = oracle->round;
        mark->conjunct = conjunct;
        if (is_new && derivation) add_conjuncts(oracle, derivation->meaning, false, true);
    }
}

static void add_conjuncts(Oracle *oracle, const Condition *a, bool negated, bool is_fact) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (acts_as(a, negated, CONDITION_AND)) {
        add_conjuncts(oracle, a->left, negated, is_fact);
        add_conjuncts(oracle, a->right, negated, is_fact);
        return;
    }
    int position = oracle->conjuncts.count;
    PUSH(oracle->ctx, oracle->conjuncts, (Conjunct){a, negated, is_fact, position});
    connect(oracle, position, a);
}

/* The condition's conjuncts come first. With `as_one`, they and all they touch are group 0. */
static void form_groups(Oracle *oracle, const Facts *facts, const Condition *condition,
                        bool negated, bool as_one) {
    oracle->round++;
    oracle->conjuncts.count = 0;
    add_conjuncts(oracle, condition, negated, false);
    for (int i = 1; as_one && i < oracle->conjuncts.count; i++) merge_groups(oracle, 0, i);
    for (; facts->earlier; facts = facts->earlier)
        add_conjuncts(oracle, facts->condition, false, true);
    Conjunct *all = oracle->conjuncts.items;
    for (int i = oracle->conjuncts.count - 1; i > 0; i--) {
        int leader = leader_of(oracle, i);
        if (leader == i) continue;
        all[i].next = all[leader].next;
        all[leader].next = i;
    }
}

static void start_system(Oracle *oracle) {
    oracle->round++;
    oracle->system.code.count = oracle->system.variables.count = 0;
}

static void put(Oracle *oracle, int64_t word) {
    Code *code = &oracle->system.code;
    if (code->count < code->capacity)
        code->items[code->count++] = word;
    else
        PUSH(oracle->ctx, *code, word);
}

static int number_of(Oracle *oracle, const Variable *variable) {
    VariableMark *mark = mark_of(oracle, variable);
    if (mark->numbered_in != oracle->round) {
        PUSH(oracle->ctx, oracle->system.variables, variable);
        mark->numbered_in = oracle->round;
        mark->number = oracle->system.variables.count - 1;
    }
    return mark->number;
}

/* Compares sign * value + offset with 0. */
static void put_comparison(Oracle *oracle, ConditionKind kind, int sign, Affine value, int offset) {
    Context *ctx = oracle->ctx;
    put(oracle, kind);
    put(oracle, checked_add(ctx, checked_multiply(ctx, sign, value.constant), offset));
    put(oracle, value.count);
    for (int i = 0; i < value.count; i++) {
        put(oracle, number_of(oracle, value.terms[i].variable));
        put(oracle, checked_multiply(ctx, sign, value.terms[i].coefficient));
    }
}

static void put_condition(Oracle *oracle, const Condition *a, bool negated) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (!is_comparison(a)) {
        put(oracle, acts_as(a, negated, CONDITION_AND) ? CONDITION_AND : CONDITION_OR);
        put_condition(oracle, a->left, negated);
        put_condition(oracle, a->right, negated);
    } else if (!negated) {
        put_comparison(oracle, a->kind, 1, a->value, 0);
    } else {
        if (a->kind == CONDITION_ZERO) {
            put(oracle, CONDITION_OR);
            put_comparison(oracle, CONDITION_NONNEGATIVE, 1, a->value, -1);
        }
        put_comparison(oracle, CONDITION_NONNEGATIVE, -1, a->value, -1);
    }
}

/* Makes the group the oracle's system, facts first; returns how many words those take. */
static int put_group(Oracle *oracle, int leader) {
    int known = 0;
    start_system(oracle);
    for (int of_facts = 1; of_facts >= 0; of_facts--) {
        known = oracle->system.code.count;
        int at = leader;
        do {
            const Conjunct *conjunct = &oracle->conjuncts.items[at];
            if (conjunct->is_fact == of_facts)
                put_condition(oracle, conjunct->condition, conjunct->negated);
            at = conjunct->next;
        } while (at != 0);
    }
    return known;
}

static void **answer_slot(Oracle *oracle, Table *answers) {
    const Code *code = &oracle->system.code;
    return table_slot(oracle->ctx, answers, code->items, code->count * sizeof *code->items);
}

static bool group_holds_at_origin(const Oracle *oracle, int at) {
    do {
        const Conjunct *conjunct = &oracle->conjuncts.items[at];
        if (holds_at_origin(conjunct->condition) == conjunct->negated) return false;
        at = conjunct->next;
    } while (at != 0);
    return true;
}

/* Questions that isl can each answer may still be too slow together, if they are wide. */
static void count_effort(Oracle *oracle) {
    int64_t width = oracle->system.variables.count;
    if (width <= NARROW) return;
    oracle->effort += width * width * width;
    if (oracle->effort > MAX_EFFORT)
        fail(oracle->ctx, FAILURE_LIMIT, "too many sizes are tied to each other by conditions");
}

static bool group_has_point(Oracle *oracle, int leader) {
    if (group_holds_at_origin(oracle, leader)) return true;
    put_group(oracle, leader);
    if (oracle->system.variables.count == 0) return false;
    system_presolve(oracle->ctx, &oracle->system);
    if (oracle->system.code.count == 0) return true;
    if (oracle->system.variables.count == 0) return false;
    void **answer = answer_slot(oracle, &oracle->groups);
    if (!*answer) {
        count_effort(oracle);
        *answer = system_has_point(oracle->ctx, &oracle->system) ? &oracle->yes : &oracle->no;
    }
    return *answer == &oracle->yes;
}

static bool all_groups_have_points(Oracle *oracle) {
    for (int i = 0; i < oracle->conjuncts.count; i++)
        if (oracle->conjuncts.items[i].leader == i && !group_has_point(oracle, i)) return false;
    return true;
}

static void **question_slot(Oracle *oracle, const Facts *facts, const Condition *a, bool negated) {
    start_system(oracle);
    put(oracle, (intptr_t)facts);
    put_condition(oracle, a, negated);
    for (int i = 0; i < oracle->system.variables.count; i++)
        put(oracle, oracle->system.variables.items[i]->serial);
    return answer_slot(oracle, &oracle->questions);
}

static bool is_possible(Oracle *oracle, const Facts *facts, const Condition *a, bool negated) {
    for (; a->kind == CONDITION_NOT; a = a->left) negated = !negated;
    if (acts_as(a, negated, CONDITION_OR))
        return is_possible(oracle, facts, a->left, negated) ||
               is_possible(oracle, facts, a->right, negated);
    if (is_comparison(a) && a->value.count == 0 && holds_at_origin(a) == negated) return false;
    void **answer = question_slot(oracle, facts, a, negated);
    if (!*answer) {
        form_groups(oracle, facts, a, negated, false);
        *answer = all_groups_have_points(oracle) ? &oracle->yes : &oracle->no;
    }
    return *answer == &oracle->yes;
}

bool facts_imply(Context *ctx, const Facts *facts, const Condition *condition) {
    return !is_possible(oracle_for(ctx, facts), facts, condition, true);
}

bool facts_allow(Context *ctx, const Facts *facts, const Condition *condition) {
    return is_possible(oracle_for(ctx, facts), facts, condition, false);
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
    Oracle *oracle = oracle_for(ctx, facts);
    form_groups(oracle, facts, condition, false, false);
    if (!all_groups_have_points(oracle)) return false;
    for (int i = 0; i < oracle->conjuncts.count; i++) {
        if (oracle->conjuncts.items[i].leader != i) continue;
        put_group(oracle, i);
        if (!group_holds_at_origin(oracle, i))
            system_smallest_point(ctx, &oracle->system, values);
        else
            for (int j = 0; j < oracle->system.variables.count; j++)
                PUSH(ctx, *values, (VariableValue){oracle->system.variables.items[j], 0});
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
    Oracle *oracle = oracle_for(ctx, facts);
    form_groups(oracle, facts, &mention, false, true);
    if (!all_groups_have_points(oracle)) return false;
    oracle->system.code.count = put_group(oracle, 0);
    return system_maximum(ctx, &oracle->system, a, maximum);
}

const Condition *facts_project(Context *ctx, const Facts *facts, const Condition *condition,
                               const Variable *index, bool *exact) {
    Oracle *oracle = oracle_for(ctx, facts);
    form_groups(oracle, facts, condition, false, true);
    int known = put_group(oracle, 0);
    return system_project(ctx, &oracle->system, known, index, exact);
}
