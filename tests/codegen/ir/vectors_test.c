/* Every vector built-in, in every width, on every target and by every route. */
#include "tests/support/route.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>

enum { MOST_LANES = 16, PAGE_BYTES = 4096, UNTOUCHED = 99 };

typedef void Function(int64_t which, void *out, const void *x, const void *y, int64_t first,
                      int64_t end);

/* The inputs are multiples of 1/8, so only a quotient or a root is rounded. */
typedef struct {
    int lanes;
    int64_t first, end;
    double x[MOST_LANES], y[MOST_LANES];
} Input;

/* In the code, a and b are the vectors at x and y, and # is the number of lanes. */
#define OPERATIONS(X)                                                                              \
    X(ARITHMETIC, "store(out, -(a + b) * a - b / 4);", -(x + y) * x - y / 4)                       \
    X(DIVIDE, "store(out, a / (abs(b) + 1));", x / (fabs(y) + 1))                                  \
    X(MIN, "store(out, min(a, b));", fmin(x, y))                                                   \
    X(MAX, "store(out, max(a, b));", fmax(x, y))                                                   \
    X(SQRT, "store(out, sqrt(abs(a)));", sqrt(fabs(x)))                                            \
    X(FMA, "store(out, fma(a, b, splat#(x[1])));", x *y + in->x[1])                                \
    X(LIST, "store(out, (vec#){y[0], 2});", i == 0 ? y : 2 * (i == 1))                             \
    X(LOAD_FIRST, "store(out, load_first#(x, end));", i < in->end ? x : 0)                         \
    X(LOAD_BETWEEN, "store(out, load_between#(x, first, end));", between ? x : 0)                  \
    X(STORE_FIRST, "store_first(out, a, end);", i < in->end ? x : UNTOUCHED)                       \
    X(STORE_BETWEEN, "store_between(out, a, first, end);", between ? x : UNTOUCHED)                \
    X(SHUFFLE, "store(out, shuffle(a, b@));", i % 2 ? y : in->x[in->lanes - 1 - i])                \
    X(LANE, "store(out, splat#(lane(a, # - 1)));", in->x[in->lanes - 1])                           \
    X(SUM_LANES, "store(out, splat#(sum_lanes(a)));", sum)                                         \
    X(HALVES_MEET_FIRST, "store(out, splat#(sum_lanes(a + (vec#){1e30, [# / 2] = -1e30})));",      \
      sum - in->x[0] - in->x[in->lanes / 2])                                                       \
    X(MAX_LANES, "store(out, splat#(max_lanes(a)));", most)                                        \
    X(HINTS, "prefetch(NULL); prefetch_l2(x + 1000000); pause(); barrier(); store(out, b);", y)    \
    X(SCALARS,                                                                                     \
      "for (i64 i = 0; i < #; i++) out[i] = fma(min(x[i], y[i]), 3, sqrt(pow(abs(x[i]), 2)));",    \
      3 * fmin(x, y) + fabs(x))                                                                    \
    X(ARRAY, "vec# t[3]; for (i64 i = 0; i < 3; i++) t[i] = a * i + b; store(out, t[2] - t[0]);",  \
      2 * x)

#define AS_NAME(name, code, lane) IS_##name,
#define AS_CODE(name, code, lane) code,
#define AS_VALUE(name, code, lane) lane,
enum { OPERATIONS(AS_NAME) OPERATION_COUNT };
static const char *const CODES[] = {OPERATIONS(AS_CODE)};

static double expected_lane(int operation, const Input *in, int i) {
    double x = in->x[i], y = in->y[i], sum = 0, most = -INFINITY;
    bool between = in->first <= i && i < in->end;
    for (int lane = 0; lane < in->lanes; lane++) {
        sum += in->x[lane];
        most = fmax(most, in->x[lane]);
    }
    return (double[]){OPERATIONS(AS_VALUE)}[operation];
}

static void add_code(Text *text, const char *code, int lanes) {
    for (; *code; code++) {
        if (*code == '#') text_add(text, "%d", lanes);
        for (int i = 0; *code == '@' && i < lanes; i++)
            text_add(text, ", %d", i % 2 ? lanes + i : lanes - 1 - i);
        if (!strchr("#@", *code)) text_add(text, "%c", *code);
    }
}

static const char *name_of(Context *ctx, TargetKind kind, int lanes) {
    return string_format(ctx, "%s_%d", target_of(kind)->name, lanes);
}

/* Constant bounds take other paths. Operation OPERATION_COUNT + i is i with those. */
enum { MOST_FIXED_LANES = 8 };

static void add_fixed_bounds(Text *text, int lanes) {
    for (int first = 0; first <= lanes; first++)
        for (int end = first; end <= lanes; end++)
            text_add(text,
                     "if (first == %d && end == %d) {\n"
                     "if (which == %d) store(out, load_between%d(x, %d, %d));\n"
                     "if (which == %d) store_between(out, load%d(x), %d, %d);\n}\n",
                     first, end, OPERATION_COUNT + IS_LOAD_BETWEEN, lanes, first, end,
                     OPERATION_COUNT + IS_STORE_BETWEEN, lanes, first, end);
}

static bool has_fixed_bounds(TargetKind kind, RealType type, int lanes) {
    return lanes <= MOST_FIXED_LANES && lanes <= target_lanes(target_of(kind), type);
}

static void define(Context *ctx, IrModule *module, TargetKind kind, int lanes, bool fixes) {
    Text text = {.ctx = ctx};
    text_add(&text,
             "export void %s(i64 which, real *out, const real *x, const real *y, i64 first, "
             "i64 end) {\n",
             name_of(ctx, kind, lanes));
    for (int i = 0; i < OPERATION_COUNT; i++) {
        text_add(&text, "if (which == %d) {\n", i);
        add_code(&text, "vec# a = load#(x), b = load#(y);\n", lanes);
        add_code(&text, CODES[i], lanes);
        text_add(&text, "\nreturn;\n}\n");
    }
    if (fixes) add_fixed_bounds(&text, lanes);
    text_add(&text, "}\n");
    ir_select_target(module, target_of(kind));
    ir_define(module, text_string(&text));
}

/* One past the target's own, to cover vectors that take several registers. */
static int widest(TargetKind kind, RealType type) {
    int lanes = 2 * target_lanes(target_of(kind), type);
    return lanes < MOST_LANES ? lanes : MOST_LANES;
}

typedef union {
    double wide[MOST_LANES + 2];
    float narrow[MOST_LANES + 2];
} Reals;

/* The values start at the second place, so that they are not aligned. */
static void *fill(Reals *reals, RealType type, const double *values) {
    for (int i = 0; i < MOST_LANES + 2; i++) {
        double value = values && i > 0 && i <= MOST_LANES ? values[i - 1] : UNTOUCHED;
        if (type == REAL_F64)
            reals->wide[i] = value;
        else
            reals->narrow[i] = (float)value;
    }
    return (char *)reals + real_bytes(type);
}

static Input random_input(Random *random, int lanes) {
    static const int64_t FAR[] = {INT64_MIN, -(1LL << 32) + 1, 32, (1LL << 32) + 1, INT64_MAX};
    Input in = {lanes, random_between(random, -1, lanes), random_between(random, -1, lanes + 1)};
    if (!random_between(random, 0, 3)) in.first = FAR[random_between(random, 0, 4)];
    if (!random_between(random, 0, 3)) in.end = FAR[random_between(random, 0, 4)];
    for (int i = 0; i < lanes; i++) {
        in.x[i] = (double)random_between(random, -80, 80) / 8;
        in.y[i] = (double)random_between(random, -80, 80) / 8;
    }
    return in;
}

static void check_call(Context *ctx, Function *function, RealType type, int which, Input in,
                       const char *where) {
    int operation = which % OPERATION_COUNT;
    Reals out, x, y;
    function(which, fill(&out, type, NULL), fill(&x, type, in.x), fill(&y, type, in.y), in.first,
             in.end);
    for (int i = -1; i <= in.lanes; i++) {
        double wanted = i < 0 || i == in.lanes ? UNTOUCHED : expected_lane(operation, &in, i);
        double got = type == REAL_F64 ? out.wide[i + 1] : out.narrow[i + 1];
        REQUIRE(ctx, got == (type == REAL_F64 ? wanted : (float)wanted),
                "lane %d of `%s` is %g, not %g, in %s", i, CODES[operation], got, wanted, where);
    }
}

static void check_values(Context *ctx, Function *function, RealType type, int lanes, bool fixes,
                         const char *where) {
    Random random = {2};
    for (int round = 0; round < 40 * OPERATION_COUNT; round++)
        check_call(ctx, function, type, round % OPERATION_COUNT, random_input(&random, lanes),
                   where);
    Input in = random_input(&random, lanes);
    for (in.first = 0; in.first <= lanes; in.first++) {
        for (in.end = in.first; in.end <= lanes; in.end++) {
            check_call(ctx, function, type, IS_STORE_FIRST, in, where);
            check_call(ctx, function, type, fixes * OPERATION_COUNT + IS_LOAD_BETWEEN, in, where);
            check_call(ctx, function, type, fixes * OPERATION_COUNT + IS_STORE_BETWEEN, in, where);
        }
    }
}

/* The lanes that a mask leaves out lie in pages that fault. */
static void check_masks(Function *function, char *page, RealType type, int lanes) {
    Reals whole = {0};
    for (int count = 0; count <= lanes; count++) {
        char *last = page + PAGE_BYTES - count * real_bytes(type);
        char *first = page - count * real_bytes(type);
        function(IS_LOAD_FIRST, &whole, last, NULL, 0, count);
        function(IS_LOAD_BETWEEN, &whole, first, NULL, count, lanes);
        function(OPERATION_COUNT + IS_LOAD_BETWEEN, &whole, last, NULL, 0, count);
        function(OPERATION_COUNT + IS_LOAD_BETWEEN, &whole, first, NULL, count, lanes);
        function(IS_STORE_FIRST, last, &whole, NULL, 0, count);
        function(IS_STORE_BETWEEN, first, &whole, NULL, count, lanes);
    }
}

static void unmap(void *pages) {
    munmap(pages, 3 * PAGE_BYTES);
}

static char *lone_page(Context *ctx) {
    char *pages = mmap(NULL, 3 * PAGE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(ctx, pages != MAP_FAILED, "no memory");
    context_own(ctx, pages, unmap);
    mprotect(pages + PAGE_BYTES, PAGE_BYTES, PROT_READ | PROT_WRITE);
    return pages + PAGE_BYTES;
}

static void check_type(Context *ctx, RealType type) {
    IrModule *module = ir_module_new(ctx, type);
    char *page = lone_page(ctx);
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++)
        for (int lanes = 2; lanes <= widest(kind, type); lanes *= 2)
            define(ctx, module, kind, lanes, has_fixed_bounds(kind, type, lanes));
    for (Route route = 0; route < route_count(); route++) {
        const Loaded *code = route_load(module, route, NULL);
        for (TargetKind kind = target_of_host()->kind; kind < TARGET_COUNT; kind++) {
            for (int lanes = 2; lanes <= widest(kind, type); lanes *= 2) {
                const char *name = name_of(ctx, kind, lanes);
                Function *function = (Function *)route_function(code, name);
                check_values(ctx, function, type, lanes, has_fixed_bounds(kind, type, lanes),
                             string_format(ctx, "%s through %s", name, route_name(route)));
                check_masks(function, page, type, lanes);
            }
        }
    }
}

TEST(doubles) {
    check_type(ctx, REAL_F64);
}

TEST(floats) {
    check_type(ctx, REAL_F32);
}
