/* The planner's strategies. Each is one file, whose function declines a task or offers plans. */
#ifndef CODEGEN_PLAN_STRATEGIES_STRATEGIES_H
#define CODEGEN_PLAN_STRATEGIES_STRATEGIES_H

#include "codegen/plan/structure.h"

typedef enum {
    ROLE_DECISIVE, /* if it offers a plan, no later strategy is asked */
    ROLE_BASIC,    /* these together solve every task, by way of smaller ones */
    ROLE_OPTIONAL, /* asked only while the planner may explore */
} StrategyRole;

typedef struct {
    const char *name;
    Goal goal;
    StrategyRole role;
    void (*apply)(Planner *planner, Task *task);
} Strategy;

/* Of two plans that cost the same the earlier wins. Ends with a NULL name. */
extern const Strategy STRATEGIES[];

void plan_pieces(Planner *planner, Task *task);
void plan_sum(Planner *planner, Task *task);
void plan_kept(Planner *planner, Task *task);
void plan_factorwise(Planner *planner, Task *task);
void plan_chain(Planner *planner, Task *task);
void plan_solve(Planner *planner, Task *task);
void plan_factors(Planner *planner, Task *task);
void plan_cholesky(Planner *planner, Task *task);
void plan_definite(Planner *planner, Task *task);
void plan_reciprocal(Planner *planner, Task *task);
void plan_symmetric(Planner *planner, Task *task);
void plan_blocks(Planner *planner, Task *task);
void plan_block_solve(Planner *planner, Task *task);
void plan_distribute(Planner *planner, Task *task);
void plan_reflector(Planner *planner, Task *task);
void plan_scaled_chain(Planner *planner, Task *task);
void plan_outer_product(Planner *planner, Task *task);
void plan_common_factor(Planner *planner, Task *task);

/* Whether the matrix is block triangular, with these two on its diagonal. */
bool find_diagonal_blocks(Planner *planner, const Form *matrix, const Form *blocks[2]);

#endif
