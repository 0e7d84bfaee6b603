/* The functions of numbers that the language has beside arithmetic. */
#ifndef SYMBOLIC_LANG_ELEMENTARY_H
#define SYMBOLIC_LANG_ELEMENTARY_H

typedef enum {
    ELEMENTARY_PI,
    ELEMENTARY_SQRT,
    /* The root of a nest of sums over a square. It is in range whenever its value is. */
    ELEMENTARY_NORM,
    ELEMENTARY_ABS,
    ELEMENTARY_EXP,
    ELEMENTARY_LOG,
    ELEMENTARY_SIN,
    ELEMENTARY_COS,
    ELEMENTARY_TAN,
    ELEMENTARY_ATAN2,
    ELEMENTARY_MIN, /* this and the next are NaN if an argument is */
    ELEMENTARY_MAX,
} Elementary;

/* The word that gives this value from the same arguments. */
static inline const char *elementary_name(Elementary function) {
    static const char *const NAMES[] = {"pi",  "sqrt", "sqrt", "abs",   "exp", "log",
                                        "sin", "cos",  "tan",  "atan2", "min", "max"};
    return NAMES[function];
}

#endif
