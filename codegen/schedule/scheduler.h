/* What the files of this folder share while a schedule is built.
 *
 * A value is either stored into a place that its user names, or viewed: found or computed wherever
 * is cheapest. Steps are first written as if outputs and inputs were separate. */
#ifndef CODEGEN_SCHEDULE_SCHEDULER_H
#define CODEGEN_SCHEDULE_SCHEDULER_H

#include "codegen/schedule/schedule.h"

typedef struct {
    bool is_ready;
    Blocks blocks;
    const Factors *factors; /* of a PLAN_FACTOR */
} ViewedValue;

typedef struct {
    Context *ctx;
    const Facts *facts;
    Planner *planner;
    Choice choice;
    Axis inner_axis; /* of the operands */
    Schedule schedule;
    ViewedValue *views; /* by Task.serial */
    Table numbers;      /* those that have a step */
    int bracket_count;
    Table tables; /* what is in each buffer of new_table */
} Scheduler;

/* schedule.c */
const Plan *chosen_plan(const Scheduler *scheduler, const Task *task);
/* Whether a value of so many blocks is used too often to repeat them at each use. Blocks within
 * blocks would otherwise multiply without bound. */
bool multiplies_blocks(const Scheduler *scheduler, const Task *task, int count);
/* Whether it is used twice and takes work, so that it is computed once and then viewed. */
bool is_shared(const Scheduler *scheduler, const Task *task);
Block new_temporary(Scheduler *scheduler, Region region);
/* Also adds, before it, the steps for the numbers that it needs. */
void add_step(Scheduler *scheduler, Step step);
void prepare_coefficient(Scheduler *scheduler, Coefficient coefficient);
typedef LIST(Block *) Reads;
/* Every block that the step reads, apart from its target. */
Reads step_reads(Context *ctx, Step *step);
/* What it takes from its target's buffer without naming it: the sum so far, or a triangle. */
Blocks step_own_reads(const Scheduler *scheduler, const Step *step);
/* The target comes last. */
Blocks step_writes(const Scheduler *scheduler, const Step *step);
/* Whether it is a pass that only copies one block of memory, by a rigid map. */
bool step_is_copy(const Step *step);

/* view.c. Views are in memory, and have neither formulas nor anti-diagonal bounds.
 * Short of REWRITE_ANY, only a sign or a block of ones has a coefficient. */
Blocks view(Scheduler *scheduler, Use use);
/* The view as a PIECE_FORM with the map and region of `frame` sees it. */
Blocks view_through(Scheduler *scheduler, Use use, Block frame);
/* Where the task's value is computed when it gets a place of its own. */
Region computed_region(Scheduler *scheduler, const Task *task);
/* Of a buffer whose operand is factored. */
Factors *factors_of_operand(Context *ctx, const Buffer *buffer);
/* Any piece but a PIECE_FORM. */
Block block_of_piece(Scheduler *scheduler, const Piece *piece);

/* parts.c. Nested sums and blocks, flattened. */
typedef enum {
    PART_BLOCK,   /* a term of one pass */
    PART_PRODUCT, /* accumulates after that pass */
    PART_WHOLE,   /* is computed before it, and then is a block */
} PartKind;

/* But for a block, the frame's buffer is the task's value, and its map is rigid. */
typedef struct {
    PartKind kind;
    Block frame;
    Task *task;
    bool is_term; /* of a sum that must be complete before anything else meets it */
} Part;
typedef LIST(Part) Parts;

/* The value as seen through the frame. Adding the products last and in their order, and all other
 * parts in their order and brackets, rounds as the formula does. */
Parts parts_of(Scheduler *scheduler, Use use, Block frame);
/* The same for a plan of pieces, a sum or a product, however often its task is used. */
Parts parts_of_plan(Scheduler *scheduler, Task *task, Block frame);
/* Disjoint blocks times a coefficient, which becomes a bracket where it may not join their own. */
void scale_blocks(Scheduler *scheduler, Blocks blocks, Coefficient coefficient);
/* Whether a product or a solve can apply it. Neither can divide. */
bool serves_as_alpha(const Scheduler *scheduler, Coefficient coefficient);
bool regions_overlap(const Scheduler *scheduler, Region a, Region b);

/* store.c. With `lasts`, nothing will change the target again, so it can serve as a view. */
void store(Scheduler *scheduler, Use use, Block target, Coefficient coefficient, bool lasts);
/* Carries out the task's plan, however often the task is used. */
void store_anew(Scheduler *scheduler, Task *task, Block target);
/* Completes a symmetric n x n target whose lower triangle was written inside `changed`. */
void store_mirror(Scheduler *scheduler, Block target, Region changed);

/* product.c. target = alpha task + beta target, for a task with a PLAN_PRODUCT. */
void add_product(Scheduler *scheduler, Task *task, Block target, Coefficient alpha,
                 Coefficient beta);

/* passes.c */
/* target = the sum of the blocks, which is 0 where there is none. */
void add_passes(Scheduler *scheduler, Block target, Blocks blocks);
/* The same entries, computed into a temporary. */
Block block_copy(Scheduler *scheduler, Block block);

/* table.c. A place for disjoint entries, which is filled when a step first reads it. */
Block new_table(Scheduler *scheduler, Region region, Blocks entries);
/* Adds the steps that fill the buffer, if it is such a place and they are still to come. */
void prepare_table(Scheduler *scheduler, const Buffer *buffer);
/* Makes a product a STEP_SPARSE_PRODUCT if a factor is a table with few enough entries. */
void find_sparse_product(Scheduler *scheduler, Step *step);

/* orient.c. The factor of a product that is loaded in vectors. */
Blocks loaded_factor(Context *ctx, const Step *step);

/* slots.c. The entries of a temporary that suits the stack; 0 for any other. */
int64_t stack_entries(Scheduler *scheduler, const Buffer *buffer);

/* hazards.c. Whether the step reads the block an entry at a time, just before it writes there. */
bool is_read_entrywise(const Step *step, const Block *read);

/* moves.c */
/* Whether it copies a block to another place of its buffer, without turning it. */
bool step_is_shift(const Step *step);
/* Reorders steps that write inout operands, so that few read what an earlier one has written. */
void order_updates(Scheduler *scheduler, Steps updates);

/* The last passes over the steps, in this order. */
void unfold_mirrors(Scheduler *scheduler);
void replay_for_mirrors(Scheduler *scheduler);
void orient_buffers(Scheduler *scheduler);
void remove_hazards(Scheduler *scheduler);
void add_guards(Scheduler *scheduler);
void coalesce_buffers(Scheduler *scheduler);
void pack_sums(Scheduler *scheduler);
void find_fusions(Scheduler *scheduler);
void assign_slots(Scheduler *scheduler);

#endif
