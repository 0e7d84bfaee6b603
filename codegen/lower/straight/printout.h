/* A dataflow graph as statements of the IR. */
#ifndef CODEGEN_LOWER_STRAIGHT_PRINTOUT_H
#define CODEGEN_LOWER_STRAIGHT_PRINTOUT_H

#include "codegen/lower/straight/dataflow.h"

/* Lanes `first` and on of the value go to `count` places in a line. */
typedef struct {
    Op *place, *value;
    Op *neighbour; /* in a batch, the value for a second place */
    int first, count;
    int ready; /* the serial of the last op that computes one of them */
} Deposit;

/* The exits come first, so one that is taken leaves all memory as it was. */
typedef struct {
    Dataflow *flow;
    LIST(Deposit) deposits;
    int64_t cost;   /* about its instructions */
    Op *is_unusual; /* in a batch, it is 1 in the lanes that need the plain loop; no exit is taken
                     */
    IrModule *module;
    Text text;
    int name_count;
} Printout;

/* Finds what has to be stored, and what that needs. Nothing more may be written to a place. */
Printout *printout_of(Dataflow *flow);
/* Its statements; those of a batch `break` if a lane is unusual. It can be asked once. */
const char *printout_text(Printout *printout, IrModule *module);

#endif
