/* The text of every file under codegen/routines/. The build writes the table. */
#ifndef CODEGEN_IR_ROUTINES_H
#define CODEGEN_IR_ROUTINES_H

typedef struct {
    const char *name; /* such as "view/copy.h" */
    const char *text;
} IrRoutines;

/* Ends with a NULL name. */
extern const IrRoutines IR_ROUTINES[];

#endif
