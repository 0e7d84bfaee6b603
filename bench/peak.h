// The most that the CPU's multipliers can do.
#ifndef BENCH_PEAK_H
#define BENCH_PEAK_H

// Operations a second in f64 on so many threads, measured now on the widest vectors.
double measure_peak(int threads);

#endif
