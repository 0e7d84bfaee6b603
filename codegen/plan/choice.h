/* Picks a plan for each task. */
#ifndef CODEGEN_PLAN_CHOICE_H
#define CODEGEN_PLAN_CHOICE_H

#include "codegen/plan/planner.h"

/* One way to compute the whole kernel. */
typedef struct {
    const Plan **plans; /* by Task.serial; NULL where it is not needed */
    int *uses;          /* likewise: how many plans and outputs need it */
} Choice;
typedef LIST(Choice) Choices;

typedef struct Chooser Chooser;

/* For `rounds` calls of choose, which together then take bounded time. */
Chooser *chooser_new(const Planner *planner, int rounds);
/* A cheap choice at these prices, by Plan.serial; what is needed twice is paid for once. */
Choice choose(Chooser *chooser, const double *prices);

double choice_price(const Planner *planner, Choice choice, const double *prices);
Cost choice_cost(const Planner *planner, Choice choice);

/* A few choices, of which the cheapest is close to the best at any sizes; one if they are bound. */
Choices choose_variants(const Planner *planner);

#endif
