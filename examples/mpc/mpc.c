/* Docks a simulated boat whose thrusters are weak, with the controller of controller.sb. A
 * regulator that knows nothing of their limit, and is cut off at it, runs beside it for comparison.
 */
#include "controller.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 40, NX = 4, NU = 2, STEPS = 120, MOST_ITERATIONS = 400 };
static const double RHO = 2, LIMIT = 0.5, TOLERANCE = 1e-4;

/* The state is a position and a velocity in the plane, and a step takes a quarter of a second. */
static const double A[NX][NX] = {{1, 0, 0.25, 0}, {0, 1, 0, 0.25}, {0, 0, 1, 0}, {0, 0, 0, 1}};
static const double B[NX][NU] = {{0.03125, 0}, {0, 0.03125}, {0.25, 0}, {0, 0.25}};
static const double Q[NX][NX] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0.1, 0}, {0, 0, 0, 0.1}};
static const double R[NU][NU] = {{0.1, 0}, {0, 0.1}};

typedef struct {
    double K[N][NU * NX], L[N][NU * NU];
    double plan[N][NU], multipliers[N][NU];
} Controller;

typedef struct {
    double x[NX];
    double cost, hardest_thrust;
} Boat;

static int prepare(Controller *c, double rho) {
    return factor_stages(rho, *A, NX, *B, NU, *Q, NX, *R, NU, *c->K, NX, (int64_t)NU * NX, *c->L,
                         NU, (int64_t)NU * NU, NULL);
}

/* Starts from the last plan, a stage on. The plan keeps the limit even if the iterations run out.
 */
static int replan(Controller *c, const double x[NX]) {
    memmove(c->plan, c->plan + 1, (N - 1) * sizeof(*c->plan));
    memmove(c->multipliers, c->multipliers + 1, (N - 1) * sizeof(*c->multipliers));
    double change = INFINITY;
    int status = 0;
    for (int i = 0; status == 0 && i < MOST_ITERATIONS && change > TOLERANCE; i++)
        status =
            improve_plan(RHO, LIMIT, *A, NX, *B, NU, *c->K, NX, (int64_t)NU * NX, *c->L, NU,
                         (int64_t)NU * NU, x, *c->plan, NU, *c->multipliers, NU, &change, NULL);
    return status;
}

static void regulate(const Controller *c, const double x[NX], double u[NU]) {
    for (int i = 0; i < NU; i++) {
        double wanted = 0;
        for (int j = 0; j < NX; j++) wanted -= c->K[0][i * NX + j] * x[j];
        u[i] = fmax(-LIMIT, fmin(LIMIT, wanted));
    }
}

static void sail(Boat *boat, const double u[NU]) {
    double next[NX] = {0};
    for (int i = 0; i < NX; i++) {
        for (int j = 0; j < NX; j++) next[i] += A[i][j] * boat->x[j];
        for (int j = 0; j < NU; j++) next[i] += B[i][j] * u[j];
        boat->cost += Q[i][i] * next[i] * next[i];
    }
    for (int j = 0; j < NU; j++) {
        boat->cost += R[j][j] * u[j] * u[j];
        boat->hardest_thrust = fmax(boat->hardest_thrust, fabs(u[j]));
    }
    memcpy(boat->x, next, sizeof(next));
}

int main(void) {
    static Controller predictive, regulator;
    Boat boat = {.x = {8, -5, 0, 1}}, other = boat;
    int status = prepare(&predictive, RHO);
    if (status == 0) status = prepare(&regulator, 0);
    for (int step = 0; status == 0 && step < STEPS; step++) {
        status = replan(&predictive, boat.x);
        sail(&boat, predictive.plan[0]);
        double u[NU];
        regulate(&regulator, other.x, u);
        sail(&other, u);
    }
    if (status != 0) {
        fprintf(stderr, "a kernel failed with status %d\n", status);
        return 1;
    }
    printf("distance from the dock: %.6f m\n", hypot(boat.x[0], boat.x[1]));
    printf("hardest thrust: %.6f\n", boat.hardest_thrust);
    printf("cost with prediction: %.3f\n", boat.cost);
    printf("cost of the regulator: %.3f\n", other.cost);
    return 0;
}
