/* The ways to compute a kernel, as a graph of tasks and plans.
 *
 * A task is a form to evaluate. Each strategy declines it or offers plans, which cost something
 * and need further tasks solved. A form and its transpose are one task, so whatever two plans
 * have in common is one node. The graph is the same for all sizes; choice.h picks from it. */
#ifndef CODEGEN_PLAN_PLANNER_H
#define CODEGEN_PLAN_PLANNER_H

#include "codegen/plan/samples.h"
#include "codegen/solvers/estimate.h"
#include "symbolic/base/table.h"
#include "symbolic/form/form.h"

typedef struct Task Task;

typedef struct {
    Task *task;
    bool transposed;
} Use;

typedef struct {
    Use use;
    Coefficient coefficient;
    const Piece *piece; /* in PLAN_PIECES; only a PIECE_FORM has a use */
} PlanTerm;

/* In the comments, a and b are the first two terms. */
typedef enum {
    PLAN_PIECES,  /* the terms side by side */
    PLAN_TABLE,   /* the same, gathered in one array */
    PLAN_SUM,     /* of the terms, each times its coefficient */
    PLAN_PRODUCT, /* a * b */
    PLAN_MIRROR,  /* the lower triangle of a, and its mirror image */
    PLAN_FACTOR,  /* a, factored for `solve` */
    PLAN_SOLVE,   /* inv(a) * b, or b * inv(a), where a is a GOAL_FACTORS */
} PlanKind;

typedef struct {
    PlanKind kind;
    LIST(PlanTerm) terms;
    Coefficient gate; /* of a product or a solve; see planner_gate */
    SolveKind solve;
    bool is_definite; /* a diagonal that Cholesky would get, were it not diagonal */
    bool from_right;
    bool is_given; /* of a PLAN_FACTOR: the matrix is an operand that is factored already */
    Cost cost;     /* without that of its inputs */

    const char *strategy; /* the name of the one that offers it, unless that gives another */
    bool is_rewrite;      /* it may round otherwise than the formula does */
    int serial;           /* below Planner.plan_count */
    LIST(Task *) inputs;  /* once for each term, and for each matrix that a number reads */
} Plan;

typedef enum { GOAL_VALUE, GOAL_FACTORS } Goal;

struct Task {
    Goal goal;
    const Form *form;
    Region wanted; /* the whole matrix, or some of its diagonals */
    int serial;
    LIST(const Plan *) plans;
    Task *next; /* of the same form */
};
typedef LIST(Task *) Tasks;

typedef struct {
    const Operand *operand;
    Use use; /* of a symmetric operand, only the lower triangle */
} Output;

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    Rewrite rewrite;
    const Facts *facts;
    Forms *forms;
    Samples samples;
    Estimator estimator;
    LIST(Output) outputs;
    Tasks tasks; /* by serial */
    Tasks order; /* those in reach of the outputs, each after all that its plans need */
    int plan_count;

    Table by_form, lookups, footprints, gates;
    const char *strategy; /* the one at work */
    int64_t effort_left;
} Planner;

Planner *planner_explore(Context *ctx, const Kernel *kernel, const CodegenOptions *options);

/* The rest is for strategies. */

Use planner_need(Planner *planner, const Form *form);
/* Only the entries with i - j in the span. */
Use planner_need_diagonals(Planner *planner, const Form *form, Span diagonals);
Use planner_need_factors(Planner *planner, const Form *form);

void plan_add_term(Planner *planner, Plan *plan, Use use);
void planner_offer(Planner *planner, Task *task, Plan plan);
/* Offers to compute instead a form that is equal where the task wants it. */
void planner_rewrite(Planner *planner, Task *task, const Form *equal);
/* The same for a form that rounds otherwise, which `explain` then names. */
void planner_take_liberty(Planner *planner, Task *task, const Form *equal);

/* False once the graph is so large that only what is needed to finish may be added. */
bool planner_may_explore(const Planner *planner);

#endif
