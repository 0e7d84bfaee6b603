/* Proofs for all sizes. */
#ifndef SYMBOLIC_PROVE_DEDUCE_H
#define SYMBOLIC_PROVE_DEDUCE_H

#include "symbolic/entry/coefficient.h"
#include "symbolic/prove/domain.h"

/* A matrix that is zero just where the claim holds. */
Lambda claim_defect(Algebra *algebra, const Claim *claim);

/* True only if the claim holds wherever the needs of its domain are met. If not, `doubts` gains
 * cells of sizes and of Algebra.row and Algebra.col in which to look for a counterexample. */
bool deduce_claim(Algebra *algebra, const Domain *domain, Cells *doubts);

#endif
