#include "symbolic/entry/square.h"

#include <string.h>

enum { MAX_SYMBOLIC_ORDER = 16 };

Square square_new(Ring *ring, int order) {
    ring_spend(ring, (int64_t)order * order / 4);
    return (Square){order, NEW_ARRAY(ring_context(ring), Polynomial, (size_t)order * order)};
}

Polynomial *square_at(Square a, int row, int col) {
    return &a.entries[(size_t)row * a.order + col];
}

static Square copy_of(Ring *ring, Square a) {
    Square copy = square_new(ring, a.order);
    memcpy(copy.entries, a.entries, (size_t)a.order * a.order * sizeof(Polynomial));
    return copy;
}

static bool is_constant(const Ring *ring, Square a) {
    for (int k = 0; k < a.order * a.order; k++)
        if (!polynomial_value(ring, a.entries[k])) return false;
    return true;
}

static void add_row(Ring *ring, Square a, int target, Polynomial factor, int source) {
    ring_spend(ring, a.order / 32);
    for (int col = 0; col < a.order; col++)
        if (square_at(a, source, col)->count)
            *square_at(a, target, col) =
                polynomial_add(ring, *square_at(a, target, col),
                               polynomial_multiply(ring, factor, *square_at(a, source, col)));
}

/* Clears a's column in the rows from `first`, and repeats each step on the companion. */
static void clear_column(Ring *ring, Square a, Square companion, int pivot, int first) {
    Polynomial scale =
        polynomial_negate(ring, polynomial_power(ring, *square_at(a, pivot, pivot), -1));
    for (int row = first; row < a.order; row++) {
        if (row == pivot || square_at(a, row, pivot)->count == 0) continue;
        Polynomial factor = polynomial_multiply(ring, *square_at(a, row, pivot), scale);
        add_row(ring, a, row, factor, pivot);
        add_row(ring, companion, row, factor, pivot);
    }
}

/* Makes a constant matrix triangular, or diagonal if it has a companion, and returns its
 * determinant. A zero pivot is mended by adding a row, which leaves the determinant alone. */
static Polynomial eliminate(Ring *ring, Square a, Square companion) {
    Polynomial one = polynomial_integer(ring, 1), determinant = one;
    for (int pivot = 0; pivot < a.order; pivot++) {
        int row = pivot;
        while (row < a.order && square_at(a, row, pivot)->count == 0) row++;
        if (row == a.order) return (Polynomial){0};
        if (row != pivot) {
            add_row(ring, a, pivot, one, row);
            add_row(ring, companion, pivot, one, row);
        }
        determinant = polynomial_multiply(ring, determinant, *square_at(a, pivot, pivot));
        clear_column(ring, a, companion, pivot, companion.order ? 0 : pivot);
    }
    return determinant;
}

/* Expansion by minors, each of them computed once. */
typedef struct {
    Ring *ring;
    Square a;
    int skipped_row;
    Polynomial *minors; /* by the set of their columns */
    bool *known;
} Expansion;

static Expansion expansion_new(Ring *ring, Square a, int skipped_row) {
    Context *ctx = ring_context(ring);
    if (a.order > MAX_SYMBOLIC_ORDER)
        fail(ctx, FAILURE_LIMIT, "a symbolic determinant has an order over %d", MAX_SYMBOLIC_ORDER);
    ring_spend(ring, (1 << a.order) / 4);
    return (Expansion){ring, a, skipped_row, NEW_ARRAY(ctx, Polynomial, 1U << a.order),
                       NEW_ARRAY(ctx, bool, 1U << a.order)};
}

static Polynomial minor_from(const Expansion *expansion, int row, unsigned columns) {
    Ring *ring = expansion->ring;
    if (columns == 0) return polynomial_integer(ring, 1);
    if (expansion->known[columns]) return expansion->minors[columns];
    if (row == expansion->skipped_row) row++;
    Polynomial entries[MAX_SYMBOLIC_ORDER] = {0}, minors[MAX_SYMBOLIC_ORDER] = {0};
    int count = 0;
    for (int col = 0; col < expansion->a.order; col++) {
        if (!(columns >> col & 1)) continue;
        Polynomial entry = *square_at(expansion->a, row, col);
        if (entry.count) minors[count] = minor_from(expansion, row + 1, columns ^ 1U << col);
        entries[count] = count % 2 ? polynomial_negate(ring, entry) : entry;
        count++;
    }
    expansion->known[columns] = true;
    return expansion->minors[columns] = polynomial_dot(ring, entries, minors, count);
}

Polynomial square_determinant(Ring *ring, Square a) {
    if (is_constant(ring, a)) return eliminate(ring, copy_of(ring, a), (Square){0});
    Expansion expansion = expansion_new(ring, a, -1);
    return minor_from(&expansion, 0, (1U << a.order) - 1);
}

static bool invert_by_cofactors(Ring *ring, Square a, Square inverse) {
    Polynomial determinant = square_determinant(ring, a);
    if (polynomial_is_zero(ring, determinant)) return false;
    Polynomial even = polynomial_power(ring, determinant, -1), odd = polynomial_negate(ring, even);
    for (int j = 0; j < a.order; j++) {
        Expansion expansion = expansion_new(ring, a, j);
        for (int i = 0; i < a.order; i++) {
            Polynomial minor = minor_from(&expansion, 0, ((1U << a.order) - 1) ^ 1U << i);
            *square_at(inverse, i, j) = polynomial_multiply(ring, minor, (i + j) % 2 ? odd : even);
        }
    }
    return true;
}

bool square_invert(Ring *ring, Square a, Square *inverse) {
    *inverse = square_new(ring, a.order);
    if (!is_constant(ring, a)) return invert_by_cofactors(ring, a, *inverse);
    a = copy_of(ring, a);
    for (int k = 0; k < a.order; k++) *square_at(*inverse, k, k) = polynomial_integer(ring, 1);
    if (eliminate(ring, a, *inverse).count == 0) return false;
    for (int row = 0; row < a.order; row++) {
        Polynomial scale = polynomial_power(ring, *square_at(a, row, row), -1);
        for (int col = 0; col < a.order; col++)
            *square_at(*inverse, row, col) =
                polynomial_multiply(ring, scale, *square_at(*inverse, row, col));
    }
    return true;
}

static bool is_symmetric(Ring *ring, Square a) {
    for (int i = 0; i < a.order; i++)
        for (int j = 0; j < i; j++)
            if (polynomial_subtract(ring, *square_at(a, i, j), *square_at(a, j, i)).count)
                return false;
    return true;
}

/* Elimination leaves D L' in a, and the factor is L times the square root of D. */
Factoring square_cholesky(Ring *ring, Square a, Square *factor) {
    if (!is_constant(ring, a)) return FACTOR_SYMBOLIC;
    if (!is_symmetric(ring, a)) return FACTOR_NONE;
    a = copy_of(ring, a);
    for (int pivot = 0; pivot < a.order; pivot++) {
        if (mpq_sgn(polynomial_value(ring, *square_at(a, pivot, pivot))) <= 0) return FACTOR_NONE;
        clear_column(ring, a, (Square){0}, pivot, pivot);
    }
    *factor = square_new(ring, a.order);
    for (int j = 0; j < a.order; j++) {
        Rational root =
            rational_root(ring_context(ring), polynomial_value(ring, *square_at(a, j, j)), 2);
        if (!root) return FACTOR_IRRATIONAL;
        Polynomial scale = polynomial_power(ring, polynomial_constant(ring, root), -1);
        for (int i = j; i < a.order; i++)
            *square_at(*factor, i, j) = polynomial_multiply(ring, scale, *square_at(a, j, i));
    }
    return FACTOR_FOUND;
}
