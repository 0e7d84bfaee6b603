/* Without sharing, the best plans follow from those of their inputs. Sharing is found greedily:
 * pretend that a task is already solved, choose again, and keep that if the whole gets cheaper.
 * A pretence that has come to serve only one user is put to the same test in reverse.
 *
 * What is shared first can hide something better: a gain K hides the half of it that K H P needs
 * twice. So the search is then repeated without each of the largest shared tasks. */
#include "codegen/plan/choice.h"

#include <string.h>

enum { MAX_SHARING_TASKS = 8192, MAX_PLAN_VISITS = 1 << 22, MAX_RETRIES = 3, WORD_BITS = 64 };

typedef LIST(int) Places; /* in the planner's order */

/* A task's cheapest plan, and its price with those of the inputs that are not paid for. */
typedef struct {
    const Plan *plan;
    double total;
} Pick;

struct Chooser {
    const Planner *planner;
    Tasks shareable;
    int trials;    /* for each call */
    Places *users; /* of each task, by any plan */
    bool *is_paid;
    Pick *picks;
    bool *is_stale; /* by place */
    Choice trial, other;
    bool *was_paid;
    int trials_left;
};

static Choice choice_new(const Planner *planner) {
    int count = planner->tasks.count;
    return (Choice){NEW_ARRAY(planner->ctx, const Plan *, count),
                    NEW_ARRAY(planner->ctx, int, count)};
}

/* Adds a set of tasks to `seen`, and to `twice` those that it held already. */
static void meet(uint64_t *seen, uint64_t *twice, const uint64_t *set, int words) {
    for (int w = 0; w < words; w++) {
        twice[w] |= seen[w] & set[w];
        seen[w] |= set[w];
    }
}

static bool is_free(const Task *task) {
    const Plan *plan = task->plans.items[0];
    return plan->inputs.count == 0 && plan->cost.count == 0;
}

/* Those that one choice could need along two ways, the largest first. */
static Tasks shareable_tasks(const Planner *planner) {
    Context *ctx = planner->ctx;
    Tasks shareable = {0};
    if (planner->tasks.count > MAX_SHARING_TASKS) return shareable;
    int words = planner->tasks.count / WORD_BITS + 1;
    uint64_t *reach = NEW_ARRAY(ctx, uint64_t, planner->tasks.count *words);
    uint64_t *seen = NEW_ARRAY(ctx, uint64_t, words), *twice = NEW_ARRAY(ctx, uint64_t, words);
    for (int o = 0; o < planner->order.count; o++) {
        const Task *task = planner->order.items[o];
        uint64_t *own = reach + task->serial * words;
        own[task->serial / WORD_BITS] |= (uint64_t)1 << (task->serial % WORD_BITS);
        for (int p = 0; p < task->plans.count; p++) {
            const Plan *plan = task->plans.items[p];
            for (int i = 0; i < plan->inputs.count; i++)
                meet(seen, twice, reach + plan->inputs.items[i]->serial * words, words);
            for (int w = 0; w < words; w++) own[w] |= seen[w];
            memset(seen, 0, words * sizeof(*seen));
        }
    }
    for (int o = 0; o < planner->outputs.count; o++)
        meet(seen, twice, reach + planner->outputs.items[o].use.task->serial * words, words);
    for (int o = planner->order.count - 1; o >= 0; o--) {
        Task *task = planner->order.items[o];
        bool is_shareable = twice[task->serial / WORD_BITS] >> (task->serial % WORD_BITS) & 1;
        if (is_shareable && !is_free(task)) PUSH(ctx, shareable, task);
    }
    return shareable;
}

static Places *users_of_tasks(const Planner *planner) {
    Places *users = NEW_ARRAY(planner->ctx, Places, planner->tasks.count);
    for (int o = 0; o < planner->order.count; o++) {
        const Task *task = planner->order.items[o];
        for (int p = 0; p < task->plans.count; p++) {
            const Plan *plan = task->plans.items[p];
            for (int i = 0; i < plan->inputs.count; i++) {
                Places *places = &users[plan->inputs.items[i]->serial];
                if (places->count == 0 || places->items[places->count - 1] != o)
                    PUSH(planner->ctx, *places, o);
            }
        }
    }
    return users;
}

Chooser *chooser_new(const Planner *planner, int rounds) {
    Context *ctx = planner->ctx;
    Chooser *chooser = NEW(ctx, Chooser);
    *chooser = (Chooser){planner,
                         shareable_tasks(planner),
                         MAX_PLAN_VISITS / rounds / (planner->plan_count + 1),
                         users_of_tasks(planner),
                         NEW_ARRAY(ctx, bool, planner->tasks.count),
                         NEW_ARRAY(ctx, Pick, planner->tasks.count),
                         NEW_ARRAY(ctx, bool, planner->order.count),
                         choice_new(planner),
                         choice_new(planner),
                         NEW_ARRAY(ctx, bool, planner->tasks.count)};
    return chooser;
}

static double price_with_inputs(const Chooser *chooser, const Plan *plan, const double *prices) {
    double total = prices[plan->serial];
    for (int i = 0; i < plan->inputs.count; i++) {
        const Task *input = plan->inputs.items[i];
        bool is_repeated = i > 0 && input == plan->inputs.items[i - 1];
        if (!is_repeated && !chooser->is_paid[input->serial])
            total += chooser->picks[input->serial].total;
    }
    return total;
}

static Pick cheapest(const Chooser *chooser, const Task *task, const double *prices) {
    Pick pick = {0};
    for (int p = 0; p < task->plans.count; p++) {
        double total = price_with_inputs(chooser, task->plans.items[p], prices);
        if (p == 0 || !(total >= pick.total)) pick = (Pick){task->plans.items[p], total};
    }
    return pick;
}

static void mark_users(Chooser *chooser, int serial) {
    Places users = chooser->users[serial];
    for (int u = 0; u < users.count; u++) chooser->is_stale[users.items[u]] = true;
}

/* Picks again, bottom up, where an input's price has changed. Returns whether a task that `known`
 * needs now has another plan. */
static bool refresh(Chooser *chooser, Choice known, const double *prices) {
    const Tasks order = chooser->planner->order;
    bool *stale = chooser->is_stale, *end = stale + order.count, differs = false;
    for (bool *at = stale; at < end && (at = memchr(at, true, end - at)); *at++ = false) {
        const Task *task = order.items[at - stale];
        Pick *pick = &chooser->picks[task->serial], former = *pick;
        *pick = cheapest(chooser, task, prices);
        if (pick->total != former.total && !chooser->is_paid[task->serial])
            mark_users(chooser, task->serial);
        differs |= known.uses[task->serial] > 0 && known.plans[task->serial] != pick->plan;
    }
    return differs;
}

static void toggle_paid(Chooser *chooser, int serial) {
    chooser->is_paid[serial] = !chooser->is_paid[serial];
    mark_users(chooser, serial);
}

/* Fills the choice with the picks that the outputs need, and returns its true price. */
static double take_picks(const Chooser *chooser, Choice choice, const double *prices) {
    const Planner *planner = chooser->planner;
    memset(choice.uses, 0, planner->tasks.count * sizeof(*choice.uses));
    for (int o = 0; o < planner->outputs.count; o++)
        choice.uses[planner->outputs.items[o].use.task->serial]++;
    for (int o = planner->order.count - 1; o >= 0; o--) {
        int serial = planner->order.items[o]->serial;
        const Plan *plan = choice.uses[serial] > 0 ? chooser->picks[serial].plan : NULL;
        choice.plans[serial] = plan;
        for (int i = 0; plan && i < plan->inputs.count; i++)
            choice.uses[plan->inputs.items[i]->serial]++;
    }
    return choice_price(planner, choice, prices);
}

static void exchange(Choice *a, Choice *b) {
    Choice former = *a;
    *a = *b;
    *b = former;
}

/* Changes one pretence at a time, but not that of the task `barred`, while the price falls. */
static double descend(Chooser *chooser, Choice *best, const double *prices, int barred) {
    refresh(chooser, *best, prices);
    double least = take_picks(chooser, *best, prices);
    int count = chooser->shareable.count;
    for (int trial = 0, idle = 0; idle < count && chooser->trials_left > 0; trial++, idle++) {
        int serial = chooser->shareable.items[trial % count]->serial;
        bool was_paid = chooser->is_paid[serial];
        chooser->trials_left--;
        if (serial == barred || (was_paid && best->uses[serial] != 1)) continue;
        toggle_paid(chooser, serial);
        bool differs = refresh(chooser, *best, prices);
        double price = differs ? take_picks(chooser, chooser->trial, prices) : least;
        int uses = (differs ? chooser->trial : *best).uses[serial];
        if (!(price < least || (price == least && was_paid != (uses > 1)))) {
            toggle_paid(chooser, serial);
        } else if (differs) {
            exchange(best, &chooser->trial);
            if (price < least) idle = 0;
            least = price;
        }
    }
    return least;
}

/* Searches on without sharing the task, and goes back unless that ends below `least`. */
static double try_without(Chooser *chooser, Choice *best, double least, const double *prices,
                          int serial) {
    int count = chooser->planner->tasks.count;
    memcpy(chooser->was_paid, chooser->is_paid, count * sizeof(bool));
    toggle_paid(chooser, serial);
    double price = descend(chooser, &chooser->other, prices, serial);
    if (price < least) {
        exchange(best, &chooser->other);
        return price;
    }
    for (int t = 0; t < count; t++)
        if (chooser->is_paid[t] != chooser->was_paid[t]) toggle_paid(chooser, t);
    return least;
}

Choice choose(Chooser *chooser, const double *prices) {
    const Planner *planner = chooser->planner;
    memset(chooser->is_paid, 0, planner->tasks.count * sizeof(*chooser->is_paid));
    memset(chooser->is_stale, true, planner->order.count * sizeof(*chooser->is_stale));
    chooser->trials_left = chooser->trials;
    Choice best = choice_new(planner);
    double least = descend(chooser, &best, prices, -1);
    for (int s = 0, retries = 0; s < chooser->shareable.count && retries < MAX_RETRIES; s++) {
        int serial = chooser->shareable.items[s]->serial;
        if (chooser->trials_left == 0 || !chooser->is_paid[serial] || best.uses[serial] < 2)
            continue;
        least = try_without(chooser, &best, least, prices, serial);
        retries++;
    }
    return best;
}

double choice_price(const Planner *planner, Choice choice, const double *prices) {
    double total = 0;
    for (int p = 0; p < planner->tasks.count; p++)
        if (choice.plans[p]) total += prices[choice.plans[p]->serial];
    return total;
}

Cost choice_cost(const Planner *planner, Choice choice) {
    Cost total = {0};
    for (int p = 0; p < planner->tasks.count; p++)
        for (int t = 0; choice.plans[p] && t < choice.plans[p]->cost.count; t++)
            cost_collect(planner->ctx, &total, choice.plans[p]->cost.items[t]);
    return total;
}
