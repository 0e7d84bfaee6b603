/* The text of every .kir file under codegen/. The build writes the table. */
#ifndef CODEGEN_IR_ROUTINES_H
#define CODEGEN_IR_ROUTINES_H

typedef struct {
    const char *name; /* "engine/product" for codegen/engine/product.kir */
    const char *text;
} IrRoutines;

/* Ends with a NULL name. */
extern const IrRoutines IR_ROUTINES[];

#endif
