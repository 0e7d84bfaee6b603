/* The order of the methods, and the work that each may do. */
#include "symbolic/prove/prove.h"

#include "symbolic/algorithm/algorithm.h"
#include "symbolic/base/table.h"
#include "symbolic/base/text.h"
#include "symbolic/prove/deduce.h"
#include "symbolic/prove/scratch.h"
#include "symbolic/prove/search.h"

#include <string.h>

enum {
    SURVEY_STEPS = 2000000,
    SMALL_SIZES_STEPS = 300000,
    DEDUCTION_STEPS = 12000000,

    CELLS_STEPS = 8000000,
    ALL_SIZES_STEPS = 6000000,
};
static const double DEDUCTION_SHARE = 0.7;

typedef struct {
    Context *ctx; /* the caller's, for the verdict */
    const Kernel *kernel;
    int position;
    double deadline;
    Verdict verdict;

    Algebra *algebra;
    Domain domain;
    Evidence evidence;
    Cells doubts;
    const char *reason;
    const char *gap; /* why a counterexample may be none */
    bool is_proved;
} ProofAttempt;

typedef void Method(Context *ctx, void *attempt);
static Method by_deduction;

/* False if it reached a limit. Deduction must leave time to look for a counterexample. */
static bool apply(ProofAttempt *attempt, Method *method, int64_t steps) {
    Context *ctx = attempt->algebra->ctx;
    double now = budget_deadline(0), share = method == by_deduction ? DEDUCTION_SHARE : 1;
    attempt->algebra->budget = (Budget){steps, now + share * (attempt->deadline - now)};
    Failure failure = context_try(ctx, method, attempt);
    if (failure && failure != FAILURE_LIMIT) fail(ctx, failure, "%s", context_message(ctx));
    return !failure;
}

static void by_small_sizes(Context *ctx, void *data) {
    (void)ctx;
    ProofAttempt *attempt = data;
    search_small_sizes(attempt->algebra, &attempt->domain, &attempt->evidence);
}

static void by_cells(Context *ctx, void *data) {
    (void)ctx;
    ProofAttempt *attempt = data;
    search_cells(attempt->algebra, &attempt->domain, attempt->doubts, &attempt->evidence);
}

static void by_all_sizes(Context *ctx, void *data) {
    (void)ctx;
    ProofAttempt *attempt = data;
    attempt->is_proved = search_all_sizes(attempt->algebra, &attempt->domain, &attempt->evidence);
}

/* A proof under provisos that no data are known to meet might say nothing. */
static const Need *unwitnessed_need(const ProofAttempt *attempt) {
    for (int k = 0; k < attempt->domain.needs.count && !attempt->evidence.has_value; k++)
        if (!need_is_plain(&attempt->domain.needs.items[k])) return &attempt->domain.needs.items[k];
    return NULL;
}

static void by_deduction(Context *ctx, void *data) {
    ProofAttempt *attempt = data;
    if (!deduce_claim(attempt->algebra, &attempt->domain, &attempt->doubts)) return;
    const Need *need = domain_doubtful_need(attempt->algebra, &attempt->domain);
    if (!need) need = unwitnessed_need(attempt);
    if (need) attempt->reason = string_format(ctx, "cannot show that %s", need_string(ctx, need));
    attempt->is_proved = !need;
}

static const char *copy_of(Context *ctx, const char *text) {
    return string_copy(ctx, text, strlen(text));
}

static Bindings copy_sizes(Context *ctx, Bindings sizes) {
    Bindings copy = {0};
    for (int k = 0; k < sizes.count; k++)
        PUSH(ctx, copy, (Binding){copy_of(ctx, sizes.items[k].name), sizes.items[k].value});
    return copy;
}

static Counterexample copy_counterexample(Context *ctx, Counterexample example) {
    Counterexample copy = {copy_sizes(ctx, example.sizes), example.row, example.col,
                           copy_of(ctx, example.left), copy_of(ctx, example.right)};
    for (int k = 0; k < example.data.count; k++)
        PUSH(ctx, copy.data,
             (Datum){copy_of(ctx, example.data.items[k].name),
                     copy_of(ctx, example.data.items[k].value)});
    return copy;
}

static void add_provisos(Context *ctx, const Domain *domain, Verdict *verdict) {
    Table seen = {0};
    for (int k = 0; k < domain->needs.count; k++) {
        const Need *need = &domain->needs.items[k];
        if (!need->has_data || need_is_declared(need)) continue;
        const char *proviso = need_string(ctx, need);
        void **slot = table_slot(ctx, &seen, proviso, strlen(proviso));
        if (!*slot) PUSH(ctx, verdict->provisos, proviso);
        *slot = verdict;
    }
}

static Verdict verdict_of(const ProofAttempt *attempt) {
    Context *ctx = attempt->ctx;
    const Evidence *evidence = &attempt->evidence;
    if (evidence->is_refuted && attempt->gap)
        return (Verdict){VERDICT_UNKNOWN, .reason = copy_of(ctx, attempt->gap)};
    if (evidence->is_refuted)
        return (Verdict){VERDICT_REFUTED,
                         .counterexample = copy_counterexample(ctx, evidence->counterexample)};
    if (!attempt->is_proved)
        return (Verdict){
            VERDICT_UNKNOWN,
            .reason = copy_of(ctx, evidence->undefined ? evidence->undefined : attempt->reason),
            .checked = evidence->checked, .largest = copy_sizes(ctx, evidence->largest)};
    Verdict verdict = {VERDICT_PROVED};
    add_provisos(ctx, &attempt->domain, &verdict);
    return verdict;
}

static bool is_open(const ProofAttempt *attempt) {
    return !attempt->is_proved && !attempt->evidence.is_refuted;
}

static bool may_hold(const ProofAttempt *attempt) {
    return is_open(attempt) && !attempt->evidence.undefined;
}

static void start(Context *ctx, ProofAttempt *attempt) {
    IsolatedClaim claim = algorithm_claim(ctx, attempt->kernel, attempt->position);
    if (!claim.kernel) fail(ctx, FAILURE_LIMIT, "%s", claim.gap);
    attempt->gap = claim.gap;
    /* Facts keep their answers only in the context that made them. */
    Kernel *kernel = NEW(ctx, Kernel);
    *kernel = *claim.kernel;
    kernel->facts = facts_with(ctx, kernel->facts, guard_condition(ctx, (Guard){0}));
    attempt->algebra = algebra_new(ctx, kernel, (Budget){SURVEY_STEPS, attempt->deadline});
    attempt->domain = domain_of(attempt->algebra, &kernel->claims.items[claim.position]);
    attempt->reason = "no proof was found";
    apply(attempt, by_small_sizes, SMALL_SIZES_STEPS);
}

/* What holds for all sizes holds for the bound ones, at which it may be far harder to show. */
static void by_unbinding(Context *ctx, void *data) {
    ProofAttempt *attempt = data;
    Kernel unbound = *attempt->kernel;
    unbound.bound = (Bindings){0};
    ProofAttempt general = {ctx, kernel_bind(ctx, &unbound, NULL), attempt->position,
                            attempt->deadline};
    start(ctx, &general);
    if (may_hold(&general)) apply(&general, by_deduction, DEDUCTION_STEPS);
    attempt->is_proved = general.is_proved;
    if (general.is_proved) attempt->domain = general.domain;
}

static void decide(Context *ctx, void *data) {
    ProofAttempt *attempt = data;
    start(ctx, attempt);
    if (may_hold(attempt) && !apply(attempt, by_deduction, DEDUCTION_STEPS))
        attempt->reason = "the search for a proof reached its limit";
    if (may_hold(attempt) && attempt->kernel->bound.count) apply(attempt, by_unbinding, 0);
    /* Unlucky data can make a claim look undefined, but indeterminates cannot. */
    if (is_open(attempt)) apply(attempt, by_all_sizes, ALL_SIZES_STEPS);
    if (may_hold(attempt)) apply(attempt, by_cells, CELLS_STEPS);
    attempt->verdict = verdict_of(attempt);
}

Verdict prove_claim(Context *ctx, const Kernel *kernel, int position, double seconds) {
    ProofAttempt attempt = {ctx, kernel, position, budget_deadline(seconds)};
    const char *message = NULL;
    if (scratch_try(ctx, decide, &attempt, &message))
        return (Verdict){VERDICT_UNKNOWN, .reason = message};
    return attempt.verdict;
}

const char *sizes_string(Context *ctx, Bindings sizes) {
    Text text = {.ctx = ctx};
    for (int k = 0; k < sizes.count; k++)
        text_add(&text, "%s%s = %lld", k ? ", " : "", sizes.items[k].name,
                 (long long)sizes.items[k].value);
    return text_string(&text);
}
