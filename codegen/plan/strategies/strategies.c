#include "codegen/plan/strategies/strategies.h"

const Strategy STRATEGIES[] = {
    {"value kept", GOAL_VALUE, ROLE_DECISIVE, plan_kept},
    {"solve factor by factor", GOAL_VALUE, ROLE_DECISIVE, plan_factorwise},
    {"Cholesky for a definite matrix", GOAL_VALUE, ROLE_DECISIVE, plan_definite},
    {"reciprocals of a diagonal", GOAL_VALUE, ROLE_DECISIVE, plan_reciprocal},
    {"pieces read in place", GOAL_VALUE, ROLE_BASIC, plan_pieces},
    {"fused sum", GOAL_VALUE, ROLE_BASIC, plan_sum},
    {"products ordered by cost", GOAL_VALUE, ROLE_BASIC, plan_chain},
    {"solve instead of an inverse", GOAL_VALUE, ROLE_BASIC, plan_solve},
    {"Cholesky factor", GOAL_VALUE, ROLE_BASIC, plan_cholesky},
    {"factors by structure", GOAL_FACTORS, ROLE_BASIC, plan_factors},
    {"symmetric result computed once", GOAL_VALUE, ROLE_OPTIONAL, plan_symmetric},
    {"product block by block", GOAL_VALUE, ROLE_OPTIONAL, plan_blocks},
    {"solve block by block", GOAL_VALUE, ROLE_OPTIONAL, plan_block_solve},
    {"product distributed over a sum", GOAL_VALUE, ROLE_OPTIONAL, plan_distribute},
    {"identity plus a product applied factor by factor", GOAL_VALUE, ROLE_OPTIONAL, plan_reflector},
    {"number moved within its chain of products", GOAL_VALUE, ROLE_OPTIONAL, plan_scaled_chain},
    {"constant factor as an outer product", GOAL_VALUE, ROLE_OPTIONAL, plan_outer_product},
    {"common factor taken out", GOAL_VALUE, ROLE_OPTIONAL, plan_common_factor},
    {NULL},
};
