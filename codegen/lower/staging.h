/* What the files that lower stages share. */
#ifndef CODEGEN_LOWER_STAGING_H
#define CODEGEN_LOWER_STAGING_H

#include "codegen/lower/lowering.h"
#include "codegen/lower/stages.h"

/* A place in the function that is being written. Inner places are copies. */
typedef struct {
    Emitter emitter;
    const Procedure *procedure;
    const char *work; /* where free memory starts */
    Table *on_stack;  /* the vars that take no workspace */
    int64_t *stack_entries, *local_count;
} StagePlace;

/* Where entry (0, 0) of a window is, and its operand's leading dimension. */
const char *window_address(const Emitter *e, Window window);
Affine leading_dimension_of(const Emitter *e, const Operand *operand);

/* stages.c */
/* Declares the vars, and returns the place after them. */
StagePlace declare_vars(StagePlace at, const Sequence *sequence);
/* A failure returns its status from the function. */
void write_sequence(StagePlace at, const Sequence *sequence);
/* Opens the block of one turn. */
void open_turns(const Emitter *e, LoopRange range);
bool is_on_stack(StagePlace at, const Operand *var);
/* The stem and a number that no other local has. */
const char *new_name(StagePlace at, const char *stem);

/* stage_bytes.c. The most workspace that the sequence takes; what computes it goes to the emitter.
 */
Affine sequence_bytes(StagePlace at, const Sequence *sequence);

#endif
