/* The choice of sizes at which to try a claim. */
#ifndef SYMBOLIC_PROVE_SEARCH_H
#define SYMBOLIC_PROVE_SEARCH_H

#include "symbolic/entry/coefficient.h"
#include "symbolic/prove/trial.h"

/* What the trials so far have shown. It stays valid if a search runs out of budget. */
typedef struct {
    bool is_refuted;
    Counterexample counterexample;
    const char
        *undefined; /* sizes at which none of the data tried gave the claim a value, and why */
    bool has_value; /* at some sizes at which it has an entry */
    int checked;
    Bindings largest;
} Evidence;

/* Whole matrices at the smallest sizes that are allowed. */
void search_small_sizes(Algebra *algebra, const Domain *domain, Evidence *evidence);
/* Single entries in the cells, from the smallest sizes of each upwards. */
void search_cells(Algebra *algebra, const Domain *domain, Cells cells, Evidence *evidence);
/* True if the sizes that the claim uses have few values, and it holds at each for all data. */
bool search_all_sizes(Algebra *algebra, const Domain *domain, Evidence *evidence);

#endif
