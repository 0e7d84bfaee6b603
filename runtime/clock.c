#include "runtime/clock.h"

#include <stdlib.h>
#include <time.h>

enum { NAP_NANOSECONDS = 10 * 1000 * 1000, MAX_NAPS = 100 };

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_seconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

void clock_settle(void) {
    for (int nap = 0; nap < MAX_NAPS; nap++) {
        double used = read_clock(CLOCK_PROCESS_CPUTIME_ID);
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        if (read_clock(CLOCK_PROCESS_CPUTIME_ID) - used < 0.05e-9 * NAP_NANOSECONDS) return;
    }
}

static int compare_doubles(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

double median_of(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
