/* Tracks a simulated boat from noisy position fixes, with the Kalman filter of filter.sb. */
#include "filter.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { D = 2, STATES = 2 * D, STEPS = 1000, SETTLING_STEPS = 50 };
static const double DT = 0.1, ACCELERATION_SIGMA = 0.3, FIX_SIGMA = 2;

/* Nearly normal, as a sum of twelve uniform numbers, and the same on every machine. */
static double noise(uint64_t *seed, double sigma) {
    double sum = -6;
    for (int i = 0; i < 12; i++) {
        *seed = *seed * 6364136223846793005U + 1;
        sum += (double)(*seed >> 11) * 0x1p-53;
    }
    return sigma * sum;
}

static void drift(double boat[STATES], uint64_t *seed) {
    for (int i = 0; i < D; i++) {
        double acceleration = noise(seed, ACCELERATION_SIGMA);
        boat[i] += DT * boat[D + i] + DT * DT / 2 * acceleration;
        boat[D + i] += DT * acceleration;
    }
}

int main(void) {
    uint64_t seed = 1;
    double boat[STATES] = {0, 0, 3, 1};
    double x[STATES] = {0}, P[STATES * STATES] = {0}, R[D * D] = {0};
    for (int i = 0; i < STATES; i++) P[i * STATES + i] = 100;
    for (int i = 0; i < D; i++) R[i * D + i] = FIX_SIGMA * FIX_SIGMA;

    double fix_error = 0, filter_error = 0;
    for (int step = 0; step < SETTLING_STEPS + STEPS; step++) {
        drift(boat, &seed);
        double z[D];
        for (int i = 0; i < D; i++) z[i] = boat[i] + noise(&seed, FIX_SIGMA);

        int status = predict(DT, ACCELERATION_SIGMA * ACCELERATION_SIGMA, x, P, STATES, NULL);
        if (status == 0) status = correct(z, R, D, x, P, STATES, NULL);
        if (status != 0) {
            fprintf(stderr, "step %d failed with status %d\n", step, status);
            return 1;
        }

        for (int i = 0; i < D && step >= SETTLING_STEPS; i++) {
            fix_error += pow(z[i] - boat[i], 2) / (D * STEPS);
            filter_error += pow(x[i] - boat[i], 2) / (D * STEPS);
        }
    }
    printf("error of the fixes: %.3f m\n", sqrt(fix_error));
    printf("error of the filter: %.3f m, where it expects %.3f m\n", sqrt(filter_error),
           sqrt(P[0]));
    return 0;
}
