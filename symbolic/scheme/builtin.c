/* The built-in schemes, in the notation of docs/schemes.md. Their shared sums are written out, so
 * that loading one needs no search. */
#include "symbolic/scheme/formats/formats.h"

#include <string.h>

static const char STRASSEN[] = "symblock scheme 1\n"
                               "level <2,2,2>\n"
                               "p1 = (a11 + a22) * (b11 + b22)\n"
                               "p2 = (a21 + a22) * b11\n"
                               "p3 = a11 * (b12 - b22)\n"
                               "p4 = a22 * (b21 - b11)\n"
                               "p5 = (a11 + a12) * b22\n"
                               "p6 = (a21 - a11) * (b11 + b12)\n"
                               "p7 = (a12 - a22) * (b21 + b22)\n"
                               "c11 = p1 + p4 - p5 + p7\n"
                               "c12 = p3 + p5\n"
                               "c21 = p2 + p4\n"
                               "c22 = p1 - p2 + p3 + p6\n";

/* Strassen's rank in the fewest additions, at some cost in accuracy. */
static const char WINOGRAD[] = "symblock scheme 1\n"
                               "level <2,2,2>\n"
                               "s1 = a21 + a22\n"
                               "s2 = s1 - a11\n"
                               "t1 = b12 - b11\n"
                               "t2 = b22 - t1\n"
                               "p1 = a11 * b11\n"
                               "p2 = a12 * b21\n"
                               "p3 = (a12 - s2) * b22\n"
                               "p4 = a22 * (t2 - b21)\n"
                               "p5 = s1 * t1\n"
                               "p6 = s2 * t2\n"
                               "p7 = (a11 - a21) * (b22 - b12)\n"
                               "u1 = p1 + p6\n"
                               "u2 = u1 + p7\n"
                               "c11 = p1 + p2\n"
                               "c12 = u1 + p5 + p3\n"
                               "c21 = u2 - p4\n"
                               "c22 = u2 + p5\n";

/* More accurate than Strassen, and its coefficients, powers of two, multiply exactly. */
static const char DPS[] = "symblock scheme 1\n"
                          "level <2,2,2>\n"
                          "s1 = a12 - a21\n"
                          "s2 = a11 - 1/4*a22\n"
                          "t1 = b11 - b22\n"
                          "t2 = b12 - 4*b21\n"
                          "p1 = (-s1) * t1\n"
                          "p2 = (1/2*s1 + s2) * (b11 + 1/2*b12)\n"
                          "p3 = (a21 - 1/2*a22) * (1/2*b12 - b22)\n"
                          "p4 = (a12 - 1/2*a22) * (1/2*t1 + 1/4*t2)\n"
                          "p5 = (a21 + 1/2*a22) * (1/2*b12 + b22)\n"
                          "p6 = (-1/2*s1 + s2) * (b11 - 1/2*b12)\n"
                          "p7 = (a12 + 1/2*a22) * (1/2*t1 - 1/4*t2)\n"
                          "u1 = p3 + p5\n"
                          "u2 = p1 - 1/2*p3 + 1/2*p5\n"
                          "c11 = 1/2*p2 - 1/2*p4 + 1/2*p6 + 1/2*p7 + 1/4*u1\n"
                          "c12 = p2 - p6 + u2\n"
                          "c21 = p4 + p7 + u2\n"
                          "c22 = u1\n";

/* Strassen's scheme and four classical products reach their rank. */
static const char HK232[] = "symblock scheme 1\n"
                            "level <2,3,2>\n"
                            "p1 = (a11 + a22) * (b11 + b22)\n"
                            "p2 = (a21 + a22) * b11\n"
                            "p3 = a11 * (b12 - b22)\n"
                            "p4 = a22 * (b21 - b11)\n"
                            "p5 = (a11 + a12) * b22\n"
                            "p6 = (a21 - a11) * (b11 + b12)\n"
                            "p7 = (a12 - a22) * (b21 + b22)\n"
                            "p8 = a13 * b31\n"
                            "p9 = a13 * b32\n"
                            "p10 = a23 * b31\n"
                            "p11 = a23 * b32\n"
                            "c11 = p1 + p4 - p5 + p7 + p8\n"
                            "c12 = p3 + p5 + p9\n"
                            "c21 = p2 + p4 + p10\n"
                            "c22 = p1 - p2 + p3 + p6 + p11\n";

static const char HK323[] = "symblock scheme 1\n"
                            "level <3,2,3>\n"
                            "s1 = a12 - a32\n"
                            "s2 = a21 - a31\n"
                            "s3 = a11 + s1\n"
                            "s4 = a22 + s2\n"
                            "t1 = b11 - b13\n"
                            "t2 = b12 - b22\n"
                            "t3 = b21 - t1\n"
                            "t4 = b23 + t2\n"
                            "p1 = (a11 + a12) * b21\n"
                            "p2 = a11 * (b11 - b21)\n"
                            "p3 = (a21 + a22) * b12\n"
                            "p4 = (a11 + a21) * (b11 + b12)\n"
                            "p5 = (a11 - a22) * (b12 + b21)\n"
                            "p6 = (a31 - s3) * (-t1)\n"
                            "p7 = a31 * b13\n"
                            "p8 = s3 * t3\n"
                            "p9 = a22 * t2\n"
                            "p10 = (a12 + a22) * (b21 + b22)\n"
                            "p11 = (a32 - s4) * (-b22 + b23)\n"
                            "p12 = a32 * b23\n"
                            "p13 = (-s2) * (b13 - t4)\n"
                            "p14 = (-s4) * t4\n"
                            "p15 = (-s1) * (-b23 + t3)\n"
                            "c11 = p1 + p2\n"
                            "c12 = -p1 + p5 + p9 + p10\n"
                            "c13 = p2 + p8 + p12 + p15\n"
                            "c21 = -p2 - p3 + p4 - p5\n"
                            "c22 = p3 - p9\n"
                            "c23 = p7 - p9 - p13 - p14\n"
                            "c31 = p1 - p6 + p7 - p8\n"
                            "c32 = p3 - p11 + p12 + p14\n"
                            "c33 = p7 + p12\n";

static const char LADERMAN[] = "symblock scheme 1\n"
                               "level <3,3,3>\n"
                               "s1 = a11 - a31\n"
                               "s2 = a32 + a33\n"
                               "s3 = a13 - a23\n"
                               "s4 = a21 + a22\n"
                               "s5 = a11 - s4\n"
                               "s6 = a32 - s1\n"
                               "s7 = a22 - s3\n"
                               "s8 = a13 - s2\n"
                               "t1 = b13 - b23\n"
                               "t2 = b22 - b32\n"
                               "t3 = b11 - b12\n"
                               "t4 = b23 - b33\n"
                               "t5 = b11 - t1\n"
                               "t6 = b31 + t4\n"
                               "t7 = b31 + t2\n"
                               "t8 = b22 + t3\n"
                               "p1 = (a12 + s5 + s8) * b22\n"
                               "p2 = (a11 - a21) * (-b12 + b22)\n"
                               "p3 = a22 * (b21 - t6 - t8)\n"
                               "p4 = (-s5) * t8\n"
                               "p5 = s4 * (-t3)\n"
                               "p6 = a11 * b11\n"
                               "p7 = s6 * t5\n"
                               "p8 = (-s1) * t1\n"
                               "p9 = (a31 + a32) * (-b11 + b13)\n"
                               "p10 = (a12 - s6 - s7) * b23\n"
                               "p11 = a32 * (b21 - t5 - t7)\n"
                               "p12 = (-s8) * t7\n"
                               "p13 = (a13 - a33) * t2\n"
                               "p14 = a13 * b31\n"
                               "p15 = s2 * (-b31 + b32)\n"
                               "p16 = s7 * t6\n"
                               "p17 = s3 * t4\n"
                               "p18 = (a22 + a23) * (-b31 + b33)\n"
                               "p19 = a12 * b21\n"
                               "p20 = a23 * b32\n"
                               "p21 = a21 * b13\n"
                               "p22 = a31 * b12\n"
                               "p23 = a33 * b33\n"
                               "u1 = p14 + p16\n"
                               "u2 = p4 + p6\n"
                               "u3 = p12 + p14\n"
                               "u4 = p6 + p7\n"
                               "u5 = p13 + u3\n"
                               "u6 = p18 + u1\n"
                               "u7 = p9 + u4\n"
                               "u8 = p2 + u2\n"
                               "c11 = p6 + p14 + p19\n"
                               "c12 = p1 + p5 + p15 + u2 + u3\n"
                               "c13 = p10 + u6 + u7\n"
                               "c21 = p3 + p17 + u1 + u8\n"
                               "c22 = p5 + p20 + u8\n"
                               "c23 = p17 + p21 + u6\n"
                               "c31 = p8 + p11 + u4 + u5\n"
                               "c32 = p15 + p22 + u5\n"
                               "c33 = p8 + p23 + u7\n";

static const struct {
    const char *name, *credit, *text;
} BUILTINS[] = {
    {"strassen", "Strassen, 1969", STRASSEN},           {"winograd", "Winograd, 1971", WINOGRAD},
    {"dps", "Dumas, Pernet and Sedoglavic, 2024", DPS}, {"hk232", "Hopcroft and Kerr, 1971", HK232},
    {"hk323", "Hopcroft and Kerr, 1971", HK323},        {"laderman", "Laderman, 1976", LADERMAN},
};

int scheme_builtin_count(void) {
    return COUNT_OF(BUILTINS);
}

const char *scheme_builtin_name(int index) {
    return BUILTINS[index].name;
}

const char *scheme_builtin_credit(int index) {
    return BUILTINS[index].credit;
}

const Scheme *scheme_builtin(Context *ctx, int index) {
    Source source = {BUILTINS[index].name, BUILTINS[index].text, strlen(BUILTINS[index].text)};
    return scheme_read(ctx, &source, &(SchemeFiles){0}).items[0];
}
