// The example kernels as jobs. The rivals are "dense", the formula as written on assembled arrays,
// and "expert". Each takes the sizes of its kernel, in their order.
#ifndef BENCH_STRUCTURED_H
#define BENCH_STRUCTURED_H

#include "contest.h"

#include <memory>

// Errors are the largest difference from the dense result, over its largest entry.
std::unique_ptr<Job> structured_job(const std::string &kernel, const std::vector<int> &sizes);

#endif
