/* What the files that lower stages share. */
#ifndef CODEGEN_LOWER_STAGING_H
#define CODEGEN_LOWER_STAGING_H

#include "codegen/lower/lowering.h"
#include "codegen/lower/stages.h"

/* A var or a loop's index that is in scope. */
typedef struct Visible Visible;
struct Visible {
    const char *text;
    bool is_var;
    const Visible *outer;
};

/* A place in the function that is being written. Inner places are copies. */
typedef struct {
    Emitter emitter;
    const Procedure *procedure;
    const char *work; /* where free memory starts */
    Table *on_stack;  /* the vars that take no workspace */
    int64_t *stack_entries, *local_count;
    const Visible *visible;
    bool is_shared; /* it is in a function of turns that threads may call */
    bool is_undoing;
} StagePlace;

/* Where entry (0, 0) of a window is, and its operand's leading dimension. */
const char *window_address(const Emitter *e, Window window);
Affine window_offset(const Emitter *e, Window window);
Affine leading_dimension_of(const Emitter *e, const Operand *operand);

/* stages.c */
/* Declares the vars, and returns the place after them. */
StagePlace declare_vars(StagePlace at, const Sequence *sequence);
/* A failure returns its status from the function. */
void write_sequence(StagePlace at, const Sequence *sequence);
/* The locals that a function needs which writes this sequence. */
void start_function(StagePlace at, const Sequence *sequence);
/* Tests `status`. */
void return_on_failure(StagePlace at);
/* The turns of a loop whose range is not empty, and whose invariants are ready. */
void write_turns(StagePlace at, const Stage *loop);
/* Opens the block of one turn. */
void open_turns(const Emitter *e, LoopRange range);
bool is_on_stack(StagePlace at, const Operand *var);
/* The stem and a number that no other local has. */
const char *new_name(StagePlace at, const char *stem);

/* shares.c */
/* Whether threads may take the loop's turns, at some sizes. */
bool may_share(StagePlace at, const Stage *loop);
/* Declares how many shares the turns are cut into; 0 for none. */
Affine declare_share_count(StagePlace at, const Stage *loop);
/* What a share takes for the first `count` of the loop's sums. */
Affine sums_bytes(const Emitter *e, const Stage *loop, int count);
/* As write_turns. */
void write_shared_turns(StagePlace at, const Stage *loop);

/* stage_bytes.c. The most workspace that the sequence takes; what computes it goes to the emitter.
 */
Affine sequence_bytes(StagePlace at, const Sequence *sequence);

#endif
