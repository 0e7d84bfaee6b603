/* Each routine here is both C and kernel IR. This file's own compiler gives the right answers, and
 * every route must match them. */
#include "tests/support/route.h"
#include "tests/support/test.h"

#include <math.h>

typedef int64_t i64;
typedef int32_t i32;
typedef uint8_t byte;
typedef size_t usize;
typedef double f64;
typedef float f32;
typedef i64 Routine(i64 a, i64 b);

#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define abs(a) ((a) < 0 ? -(a) : (a))

#define IN_BOTH(name, ...)                                                                         \
    static const char name[] = #__VA_ARGS__;                                                       \
    __VA_ARGS__

// clang-format off
IN_BOTH(TYPES,
    typedef struct { byte tag; f64 weight; i32 steps[3]; bool flag; } Spot;
    typedef struct { Spot ends[2]; i64 count; } Stretch;
    typedef i64 step(i64 x);
    enum { FIRST = 3, SECOND };
    const i64 LARGE = 1000000007;
    const Spot TABLE[] = {{7, 0.5, {1, -2, 3}, true}, {200, -1.25, {4}}};
)

IN_BOTH(ROUTINES,
    i64 twice(i64 x) { return 2 * x; }
    i64 negated(i64 x) { return -x; }
    bool bump(i64 *counter, bool result) { *counter += 1; return result; }
    byte low_byte(i64 x, byte more) { return (byte)(x + more); }
    Spot moved(Spot p, i32 by) { p.steps[1] += by; return p; }

    i64 arithmetic(i64 a, i64 b) {
        return a * b - (a - b) * SECOND + a / (b | 1) - a % (b | 1) * - -3 + LARGE * (a - (b - 1));
    }
    i64 bits(i64 a, i64 b) {
        return ((a & b) | (a ^ ~b)) + ((a & 255) << (b & 31)) + (a >> (b & 7)) + !a;
    }
    i64 comparisons(i64 a, i64 b) {
        return (a < b) + 2 * (a <= b) + 4 * (a > b) + 8 * (a >= b) + 16 * (a == b) + 32 * (a != b) +
               64 * ((usize)a < (usize)b) + 128 * ((f64)a >= (f64)b);
    }
    i64 unsigned_ones(i64 a, i64 b) {
        usize x = (usize)a;
        usize y = (usize)b | 1;
        return (i64)((x / y + x % y + (x >> 60) + min(x, y) - max(x, y) / 2) & 0xFFFFFFFF);
    }
    i64 narrow(i64 a, i64 b) {
        i32 x = (i32)(a * LARGE);
        byte y = low_byte(b, 250);
        bool z = a & 6;
        return (i64)x / 3 + y * y + z + (i64)abs(x / 2);
    }
    i64 reals(i64 a, i64 b) {
        f64 x = (f64)a / 8;
        f32 y = (f32)b / 3;
        return (i64)(1024 * (x + y)) + (i64)(-x * 3) + (i64)(usize)abs(x) + (i64)(f32)(x / 7);
    }
    i64 not_numbers(i64 a, i64 b) {
        f64 x = (f64)(a % 2) / (f64)(b % 2);
        bool truth = (bool)x;
        return (x < 1) + 2 * (x >= 1) + 4 * (x != 1) + 8 * (x == 1) + 16 * truth;
    }
    i64 built_in(i64 a, i64 b) {
        f64 x = (f64)a;
        f64 y = (f64)b;
        return min(a, b) + 3 * max(a, b) + 5 * abs(a) + (i64)(min(x, y) - 7 * max(x, y)) +
               (i64)(1000 * sqrt(abs(x))) + (i64)pow(x, (f64)(b & 3)) + (i64)fma(x, y, 0.5);
    }
    i64 short_circuits(i64 a, i64 b) {
        i64 calls = 0;
        bool both = bump(&calls, a > 0) && bump(&calls, b > 0);
        bool either = bump(&calls, a > 5) || (b > 5 && bump(&calls, true));
        i64 chosen = b != 0 && a / b > 1 ? (a > 9 ? bump(&calls, true) : 5) : 7;
        return both + 2 * either + 4 * chosen + 100 * calls;
    }
    i64 loops(i64 a, i64 b) {
        i64 sum = 0;
        for (i64 i = 0, j = 9; i < (a & 15); i++, j -= 2) {
            if (i == 3) continue;
            i64 left = b & 7;
            while (true) {
                left--;
                if (left < 0) break;
                if (left % 2 == 0) continue;
                sum += left * j;
            }
            if (sum > 150) return -sum;
            else if (sum < 0) break;
            else sum *= 2;
        }
        return sum;
    }
    i64 pointers(i64 a, i64 b) {
        i64 grid[3][4] = {{1, 2}, {a}};
        i64 *p = grid[1] + (a & 3);
        i64 *q = &grid[1][3] - (b & 3);
        const i64 *maybe = a > b ? p : NULL;
        *q += b;
        i64 *own = &a;
        *own += 1;
        return (p - q) + 8 * (p < q) + 16 * *p + grid[2][1] + (maybe ? 5 * *maybe : 1) + a;
    }
    i64 structures(i64 a, i64 b) {
        Stretch one = {{TABLE[a & 1], {.weight = (f64)b}}, a};
        Stretch two = one;
        two.ends[1] = moved(a > b ? one.ends[0] : TABLE[1], (i32)b);
        const Spot *p = &two.ends[1];
        return p->tag + (i64)(4 * p->weight) + 3 * p->steps[1] + p->steps[2] + p->flag + two.count +
               one.ends[0].steps[1] + (i64)one.ends[1].weight + (i64)sizeof(Stretch) +
               moved((Spot){1, 2, {3, 4}}, 5).steps[1];
    }
    i64 folded(i64 a, i64 b) {
        const i64 values[] = {-7 / 2, -7 % 3, 5 << 3, -40 >> 2, (6 & 3) | (8 ^ 9), ~5, !3, (byte)300,
                              (i32)4294967301, (i64)-2.75, (i64)((usize)-1 >> 60), 3 <= 3, 2.5 > 3,
                              min(4, -9), max(4, -9), abs(-6), (i64)sqrt(49.0), (i64)pow(2.0, 10.0),
                              (i64)((f32)0.1 * 1e3f - 0.5f), SECOND * LARGE - 1};
        return values[abs(a + b) % 20];
    }
    i64 calls(i64 a, i64 b) {
        step *chosen = a > b ? twice : negated;
        const char word[] = {'s', 'y', 'm', 'b', 'o', 'l', 'i', 'c'};
        return a <= 0 || a > 12 ? chosen(b) + word[b & 7] : a + calls(a - 1, b);
    }
)
// clang-format on

#define NAMED(routine) {#routine, routine}
static const struct {
    const char *name;
    Routine *expected;
} CASES[] = {NAMED(arithmetic),     NAMED(bits),  NAMED(comparisons), NAMED(unsigned_ones),
             NAMED(narrow),         NAMED(reals), NAMED(not_numbers), NAMED(built_in),
             NAMED(short_circuits), NAMED(loops), NAMED(pointers),    NAMED(structures),
             NAMED(calls),          NAMED(folded)};

static IrModule *new_module(Context *ctx) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_define(module, TYPES);
    ir_define(module, ROUTINES);
    for (int i = 0; i < COUNT_OF(CASES); i++)
        ir_define(module, string_format(ctx, "export i64 case%d(i64 a, i64 b) { return %s(a, b); }",
                                        i, CASES[i].name));
    return module;
}

static void check_cases(Context *ctx, const Loaded *code, const char *way) {
    Random random = {1};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        const char *name = string_format(ctx, "case%d", i);
        for (int round = 0; round < 300; round++) {
            i64 bound = round % 2 ? 12 : 5000;
            i64 a = random_between(&random, -bound, bound);
            i64 b = random_between(&random, -bound, bound);
            i64 got = ((Routine *)route_function(code, name))(a, b);
            REQUIRE(ctx, got == CASES[i].expected(a, b), "%s(%ld, %ld) is %ld through %s, not %ld",
                    CASES[i].name, a, b, got, way, CASES[i].expected(a, b));
        }
    }
}

TEST(every_route_agrees_with_c) {
    IrModule *module = new_module(ctx);
    for (Route route = 0; route < route_count(); route++)
        check_cases(ctx, route_load(module, route, NULL), route_name(route));
}
