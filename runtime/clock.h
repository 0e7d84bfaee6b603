/* What every measurement of time needs. */
#ifndef RUNTIME_CLOCK_H
#define RUNTIME_CLOCK_H

/* Since some fixed moment. */
double clock_seconds(void);
/* Waits, for a second at most, until the idle threads of this process have stopped spinning. */
void clock_settle(void);
/* Sorts the values. */
double median_of(double *values, int count);

#endif
