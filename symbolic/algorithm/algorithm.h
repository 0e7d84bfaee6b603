/* A kernel's statements as loops and branches around runs.
 *
 * A run is a straight kernel of its own, which everything that knows no statements can take. Its
 * operands are windows into the whole kernel's operands and vars, and one that it writes overlaps
 * no other. A value that outlives its run, or that does not change in its loop, gets a var with the
 * structure that its form shows. */
#ifndef SYMBOLIC_ALGORITHM_ALGORITHM_H
#define SYMBOLIC_ALGORITHM_ALGORITHM_H

#include "symbolic/lang/program.h"

typedef struct Stage Stage;

/* Its vars come to exist before its first stage, with any content. */
typedef struct {
    const Facts *facts;
    Operands vars;
    LIST(Stage *) stages;
} Sequence;

typedef enum { STAGE_RUN, STAGE_LOOP, STAGE_BRANCH } StageKind;

typedef LIST(Window) Windows;

struct Stage {
    StageKind kind;
    const Kernel *run;
    bool may_fail; /* the run, on a singular or indefinite matrix */

    /* Unless the range is empty: `before` with the index at its start, and then `body` for each
     * value. The vars of `before` last through the loop. */
    LoopRange range;
    Sequence before, body;
    /* Apart from the vars of its body, no turn touches what another writes, except that turns add
     * to the `sums`, which they use in no other way. So they may run in any order, or at once. */
    bool is_independent;
    Windows sums;

    /* A branch takes `body` if the condition holds or, without one, `left relation right`. */
    const Condition *condition;
    const Operand *left, *right; /* numbers; a right of NULL is 0 */
    const char *relation;
    Sequence otherwise;
};

typedef struct {
    const Kernel *kernel;
    Sequence body;
    /* What follows a failed solve, to give inout operands back their values. It may use the vars of
     * the body. */
    Sequence undo;
    LIST(const Kernel *) runs; /* by run_number, which counts from 0 */
} Algorithm;

/* For computing it. A straight kernel is its own only run. */
const Algorithm *algorithm_of(Context *ctx, const Kernel *kernel);
/* For reading it: nothing is moved out of a loop, cleared or saved. */
const Algorithm *algorithm_as_written(Context *ctx, const Kernel *kernel);
/* The same run, whose sizes are all those of its whole kernel and all the indices around it. */
const Kernel *run_with_all_sizes(Context *ctx, const Kernel *run);

/* A claim as one of a straight kernel, among whose sizes are the indices around it. What holds
 * there holds of the claim. */
typedef struct {
    const Kernel *kernel; /* NULL if there is no such kernel */
    int position;
    /* NULL if a counterexample there is one of the claim too; else what stands in the way. */
    const char *gap;
} IsolatedClaim;
IsolatedClaim algorithm_claim(Context *ctx, const Kernel *kernel, int position);

/* Whether it has a `for`. Only a kernel without one leaves inout operands alone when it fails. */
bool kernel_has_loop(const Kernel *kernel);
/* Whether the index changes a shape, a number or the course taken, and not just where windows lie.
 */
bool sequence_depends_on(const Sequence *sequence, const Variable *index);
/* "for t in reverse(0:N)", "if distance < limit" */
const char *stage_heading(Context *ctx, const Stage *stage);

#endif
