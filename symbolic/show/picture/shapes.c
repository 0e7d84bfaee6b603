/* A shape can change only where the sign of a difference of cuts does. The search goes through the
 * signs that the facts allow, paints an example of each case, and compares the results. */
#include "symbolic/show/picture/shapes.h"

#include "symbolic/hybrid/guess.h"

/* In examples, cuts that differ are ROOM apart, which leaves space for an ellipsis. */
enum { ROOM = 4, MAX_DIFFERENCES = 256 };
enum { SIGN_BELOW = 1, SIGN_ZERO = 2, SIGN_ABOVE = 4, SIGN_ANY = 7 };

/* For each difference, a set of signs. */
typedef unsigned char *CutSigns;

typedef struct {
    CutSigns signs;
    int shape;
} ShapeCase;

typedef struct {
    uint64_t signature;
    Canvas canvas;
    CutSigns signs; /* of its first case */
} Found;

typedef struct {
    Page *page;
    const Facts *facts;
    const Form *form;
    Patches patches;
    Cuts extents, differences;
    int64_t *budget;
    bool is_complete;
    CutSigns signs;
    LIST(ShapeCase) cases;
    LIST(Found) found;
} ShapeSearch;

static const Condition *has_sign(Context *ctx, Affine difference, unsigned sign) {
    const Affine zero = {0};
    return sign == SIGN_ZERO    ? condition_equal(ctx, difference, zero)
           : sign == SIGN_BELOW ? condition_less(ctx, difference, zero)
                                : condition_less(ctx, zero, difference);
}

static unsigned possible_signs(ShapeSearch *search, const Facts *facts, Affine difference) {
    Context *ctx = search->page->ctx;
    unsigned signs = 0;
    for (unsigned sign = SIGN_BELOW; sign <= SIGN_ABOVE; sign *= 2)
        if (facts_allow(ctx, facts, has_sign(ctx, difference, sign))) signs |= sign;
    *search->budget -= 3 * (search->extents.count + search->differences.count);
    return signs;
}

static bool is_open(unsigned signs) {
    return (signs & (signs - 1)) != 0;
}

/* One that is within `slack` of a known one is left out: an edge is not thinner than an entry. */
static void add_difference(ShapeSearch *search, Affine difference, int slack) {
    Context *ctx = search->page->ctx;
    if (affine_is_constant(difference)) return;
    if (difference.terms[0].coefficient < 0) difference = affine_scale(ctx, difference, -1);
    for (int d = 0; d < search->differences.count; d++) {
        Affine known = search->differences.items[d];
        int64_t distance = checked_add(ctx, known.constant, -difference.constant);
        known.constant = difference.constant;
        if (distance >= -slack && distance <= slack && affine_compare(known, difference) == 0)
            return;
    }
    if (search->differences.count < MAX_DIFFERENCES)
        PUSH(ctx, search->differences, difference);
    else
        search->is_complete = false;
}

static Cuts cuts_along(ShapeSearch *search, Axis axis) {
    Context *ctx = search->page->ctx;
    Cuts cuts = {0};
    if (axis <= AXIS_COL) {
        PUSH(ctx, cuts, (Affine){0});
        PUSH(ctx, cuts, axis == AXIS_ROW ? search->form->rows : search->form->cols);
    }
    for (int p = 0; p < search->patches.count && cuts.count < MAX_DIFFERENCES; p++) {
        Span span = search->patches.items[p].region.spans[axis];
        for (int c = 0; c < span.from.count + span.to.count; c++) {
            bool is_from = c < span.from.count;
            Affine cut = is_from ? span.from.items[c] : span.to.items[c - span.from.count];
            if (axis > AXIS_COL) cut = affine_offset(ctx, cut, slant_corner_offset(axis, is_from));
            cuts_add_distinct(ctx, &cuts, cut);
        }
    }
    return cuts;
}

/* Between the cuts along `axis`, and the points where lines along two other axes cross. */
static void add_crossings(ShapeSearch *search, const Cuts cuts[], Axis axis, Axis first,
                          Axis second) {
    Context *ctx = search->page->ctx;
    Cuts a = cuts[first], b = cuts[second];
    for (int p = 0; p < a.count * b.count && search->is_complete; p++)
        for (int c = 0; c < cuts[axis].count; c++) {
            Affine x = a.items[p / b.count], y = b.items[p % b.count], cut = cuts[axis].items[c];
            /* i - j and i + j give 2 i and 2 j. */
            Affine crossing = axis == AXIS_ROW   ? affine_add(ctx, x, y)
                              : axis == AXIS_COL ? affine_subtract(ctx, y, x)
                                                 : axis_value(ctx, axis, x, y);
            if (axis <= AXIS_COL) cut = affine_scale(ctx, cut, 2);
            add_difference(search, affine_subtract(ctx, crossing, cut), 1);
        }
}

static void find_differences(ShapeSearch *search) {
    Context *ctx = search->page->ctx;
    Cuts cuts[AXIS_COUNT];
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Cuts along = cuts[axis] = cuts_along(search, axis);
        for (int b = 0; b < along.count && search->is_complete; b++)
            for (int a = 0; a < b; a++)
                add_difference(search, affine_subtract(ctx, along.items[a], along.items[b]),
                               axis > AXIS_COL);
    }
    for (int p = 0; p < search->patches.count && search->is_complete; p++) {
        Cuts gaps = search->patches.items[p].gaps;
        for (int g = 0; g < gaps.count; g++)
            add_difference(search, affine_offset(ctx, gaps.items[g], 1), 1);
    }
    for (Axis axis = AXIS_DIAGONAL; axis < AXIS_COUNT; axis++)
        add_crossings(search, cuts, axis, AXIS_ROW, AXIS_COL);
    for (Axis axis = AXIS_ROW; axis <= AXIS_COL; axis++)
        add_crossings(search, cuts, axis, AXIS_DIAGONAL, AXIS_ANTIDIAGONAL);
}

static CutSigns signs_copy(const ShapeSearch *search, CutSigns signs) {
    CutSigns copy = NEW_ARRAY(search->page->ctx, unsigned char, search->differences.count);
    for (int d = 0; d < search->differences.count; d++) copy[d] = signs[d];
    return copy;
}

/* Each difference that is not 0, with the sign that makes it positive. */
static Cuts distances(const ShapeSearch *search, CutSigns signs) {
    Context *ctx = search->page->ctx;
    Cuts apart = {0};
    for (int d = 0; d < search->differences.count; d++)
        if (signs[d] != SIGN_ZERO)
            PUSH(ctx, apart,
                 affine_scale(ctx, search->differences.items[d], signs[d] == SIGN_BELOW ? -1 : 1));
    return apart;
}

static void add_case(ShapeSearch *search, const Facts *facts) {
    Context *ctx = search->page->ctx;
    Cuts wishes = distances(search, search->signs);
    for (int e = 0; e < search->extents.count; e++)
        cuts_add_distinct(ctx, &wishes, search->extents.items[e]);
    Valuation sizes =
        guess_sizes(ctx, search->page->kernel, facts_with_room(ctx, facts, wishes, ROOM));
    Canvas canvas = canvas_paint(ctx, search->form, search->patches, &sizes);
    *search->budget -= (int64_t)wishes.count * (20 + search->page->kernel->sizes.count) +
                       4 * search->patches.count +
                       canvas.rows.indices.count * canvas.cols.indices.count / 16;
    ShapeCase next = {signs_copy(search, search->signs), 0};
    uint64_t signature = canvas_signature(ctx, &canvas);
    while (next.shape < search->found.count &&
           search->found.items[next.shape].signature != signature)
        next.shape++;
    if (next.shape == search->found.count)
        PUSH(ctx, search->found, (Found){signature, canvas, next.signs});
    PUSH(ctx, search->cases, next);
}

static void explore(ShapeSearch *search, const Facts *facts, int next) {
    Context *ctx = search->page->ctx;
    if (next == search->differences.count) {
        add_case(search, facts);
        return;
    }
    Affine difference = search->differences.items[next];
    unsigned possible = possible_signs(search, facts, difference);
    for (unsigned sign = SIGN_BELOW; sign <= SIGN_ABOVE; sign *= 2) {
        if (!(possible & sign)) continue;
        if (*search->budget < 0 && search->cases.count > 0 && (possible & (sign - 1))) {
            search->is_complete = false;
            return;
        }
        search->signs[next] = (unsigned char)sign;
        explore(search,
                is_open(possible) ? facts_with(ctx, facts, has_sign(ctx, difference, sign)) : facts,
                next + 1);
    }
}

static bool admits(const ShapeSearch *search, CutSigns signs, const ShapeCase *tried) {
    for (int d = 0; d < search->differences.count; d++)
        if (!(signs[d] & tried->signs[d])) return false;
    return true;
}

/* Whether the signs admit a case of another shape, or with `own`, miss one of this shape. */
static bool misfits(const ShapeSearch *search, CutSigns signs, int shape, bool own) {
    for (int c = 0; c < search->cases.count; c++) {
        const ShapeCase *tried = &search->cases.items[c];
        if ((tried->shape == shape) == own && admits(search, signs, tried) != own) return true;
    }
    return false;
}

/* Lets in further signs as long as they bring no other shape: all of them, or else those that
 * occur in this shape. */
static void widen(const ShapeSearch *search, CutSigns signs, int shape) {
    for (int round = 0; round < 2; round++)
        for (int d = search->differences.count - 1; d >= 0; d--) {
            unsigned char narrow = signs[d];
            if (round == 0) signs[d] = SIGN_ANY;
            for (int c = 0; c < search->cases.count; c++)
                if (search->cases.items[c].shape == shape)
                    signs[d] |= search->cases.items[c].signs[d];
            if (misfits(search, signs, shape, false)) signs[d] = narrow;
        }
}

/* Drops the signs that follow from the others, where the cases are not all known. */
static void prune(const ShapeSearch *search, CutSigns signs) {
    Context *ctx = search->page->ctx;
    const Facts *facts = search->facts;
    for (int d = 0; d < search->differences.count; d++) {
        const Condition *next = has_sign(ctx, search->differences.items[d], signs[d]);
        if (facts_imply(ctx, facts, next))
            signs[d] = SIGN_ANY;
        else
            facts = facts_with(ctx, facts, next);
    }
}

static const char *condition_of(const ShapeSearch *search, int shape) {
    static const char *const RELATIONS[] = {NULL, "<", "=", "≤", ">", "≠", "≥"};
    const Page *page = search->page;
    CutSigns signs = signs_copy(search, search->found.items[shape].signs);
    if (search->is_complete)
        widen(search, signs, shape);
    else
        prune(search, signs);
    Text text = {.ctx = page->ctx};
    for (int d = 0; d < search->differences.count; d++) {
        if (signs[d] == SIGN_ANY) continue;
        Affine difference = search->differences.items[d];
        Affine right = negative_part(page->ctx, difference);
        text_add(&text, "%s%s %s %s", text.length > 0 ? ", " : "",
                 page_affine(page, affine_add(page->ctx, difference, right)), RELATIONS[signs[d]],
                 page_affine(page, right));
    }
    if (misfits(search, signs, shape, true)) text_add(&text, ", and others");
    return text_string(&text);
}

/* No extent is 0, and those that can grow are large enough to show their shape. */
static const Facts *roomy_facts(Context *ctx, const Facts *facts, Cuts extents) {
    facts = facts_with_room(ctx, facts, extents, 1);
    Cuts unbounded = {0};
    for (int e = 0; e < extents.count; e++)
        if (!facts_maximum(ctx, facts, extents.items[e], &(int64_t){0}))
            PUSH(ctx, unbounded, extents.items[e]);
    return facts_with_room(ctx, facts, unbounded, ROOM);
}

Shapes shapes_of(Page *page, const Facts *facts, const Form *form, Patches patches,
                 int64_t *budget) {
    Context *ctx = page->ctx;
    ShapeSearch search = {page,
                          NULL,
                          form,
                          patches,
                          kernel_extents(ctx, page->kernel),
                          .budget = budget,
                          .is_complete = true};
    cuts_add_distinct(ctx, &search.extents, form->rows);
    cuts_add_distinct(ctx, &search.extents, form->cols);
    search.facts = roomy_facts(ctx, facts, search.extents);
    find_differences(&search);
    search.signs = NEW_ARRAY(ctx, unsigned char, search.differences.count);
    explore(&search, search.facts, 0);
    Shapes shapes = {.count = search.found.count, .is_complete = search.is_complete};
    for (int s = 0; s < shapes.count && s < MAX_SHOWN_SHAPES; s++)
        PUSH(ctx, shapes.shown, (Shape){condition_of(&search, s), search.found.items[s].canvas});
    return shapes;
}
