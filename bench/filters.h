// Filter and Riccati steps, as emitted C beside Eigen and BLASFEO.
#ifndef BENCH_FILTERS_H
#define BENCH_FILTERS_H

#include "rows.h"

void add_filters(std::vector<Contest> &contests);
// Loops over stacks beside an expert's loop over those libraries, or beside LAPACK.
void add_algorithms(std::vector<Contest> &contests);

#endif
