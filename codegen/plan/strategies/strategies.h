/* The planner's strategies. Each is one file, whose function declines a problem or offers plans. */
#ifndef CODEGEN_PLAN_STRATEGIES_STRATEGIES_H
#define CODEGEN_PLAN_STRATEGIES_STRATEGIES_H

#include "codegen/plan/structure.h"

typedef enum {
    ROLE_DECISIVE, /* if it offers a plan, no later strategy is asked */
    ROLE_BASIC,    /* these together solve every problem, by way of smaller ones */
    ROLE_OPTIONAL, /* asked only while the planner may explore */
} Role;

typedef struct {
    const char *name;
    Goal goal;
    Role role;
    void (*apply)(Planner *planner, Problem *problem);
} Strategy;

/* Of two plans that cost the same the earlier wins. Ends with a NULL name. */
extern const Strategy STRATEGIES[];

void plan_pieces(Planner *planner, Problem *problem);
void plan_sum(Planner *planner, Problem *problem);
void plan_kept(Planner *planner, Problem *problem);
void plan_factorwise(Planner *planner, Problem *problem);
void plan_chain(Planner *planner, Problem *problem);
void plan_solve(Planner *planner, Problem *problem);
void plan_factors(Planner *planner, Problem *problem);
void plan_cholesky(Planner *planner, Problem *problem);
void plan_definite(Planner *planner, Problem *problem);
void plan_reciprocal(Planner *planner, Problem *problem);
void plan_symmetric(Planner *planner, Problem *problem);
void plan_blocks(Planner *planner, Problem *problem);
void plan_block_solve(Planner *planner, Problem *problem);
void plan_distribute(Planner *planner, Problem *problem);
void plan_reflector(Planner *planner, Problem *problem);
void plan_scaled_chain(Planner *planner, Problem *problem);
void plan_outer_product(Planner *planner, Problem *problem);
void plan_common_factor(Planner *planner, Problem *problem);

#endif
