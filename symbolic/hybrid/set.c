#include "symbolic/hybrid/set.h"

#include <stdlib.h>

static int compare_members(const void *left, const void *right) {
    const Member *a = left, *b = right;
    return (a->element > b->element) - (a->element < b->element);
}

HybridSet hybrid_collect(Members members) {
    if (members.count > 1)
        qsort(members.items, (size_t)members.count, sizeof(Member), compare_members);
    int kept = 0;
    for (int m = 0; m < members.count;) {
        Member member = members.items[m++];
        for (; m < members.count && members.items[m].element == member.element; m++)
            member.multiplicity += members.items[m].multiplicity;
        if (member.multiplicity != 0) members.items[kept++] = member;
    }
    return (HybridSet){members.items, kept};
}

HybridSet hybrid_single(Context *ctx, int64_t element) {
    Member *only = NEW(ctx, Member);
    *only = (Member){element, 1};
    return (HybridSet){only, 1};
}

static HybridSet add_times(Context *ctx, HybridSet a, HybridSet b, int64_t times) {
    Members sum = {NEW_ARRAY(ctx, Member, a.count + b.count), 0, a.count + b.count};
    for (int m = 0; m < a.count; m++) sum.items[sum.count++] = a.members[m];
    for (int m = 0; m < b.count; m++)
        sum.items[sum.count++] = (Member){b.members[m].element, times * b.members[m].multiplicity};
    return hybrid_collect(sum);
}

HybridSet hybrid_add(Context *ctx, HybridSet a, HybridSet b) {
    return add_times(ctx, a, b, 1);
}

HybridSet hybrid_subtract(Context *ctx, HybridSet a, HybridSet b) {
    return add_times(ctx, a, b, -1);
}

HybridSet hybrid_multiply(Context *ctx, HybridSet a, HybridSet b) {
    Members product = {0};
    for (int x = 0, y = 0; x < a.count && y < b.count;) {
        Member left = a.members[x], right = b.members[y];
        if (left.element == right.element)
            PUSH(ctx, product, (Member){left.element, left.multiplicity * right.multiplicity});
        x += left.element <= right.element;
        y += right.element <= left.element;
    }
    return (HybridSet){product.items, product.count};
}

HybridSet hybrid_pairs(Context *ctx, HybridSet a, HybridSet b, int64_t b_size) {
    Member *pairs = NEW_ARRAY(ctx, Member, (int64_t)a.count * b.count);
    int count = 0;
    for (int x = 0; x < a.count; x++) {
        int64_t first = checked_multiply(ctx, a.members[x].element, b_size);
        for (int y = 0; y < b.count; y++)
            pairs[count++] = (Member){checked_add(ctx, first, b.members[y].element),
                                      a.members[x].multiplicity * b.members[y].multiplicity};
    }
    return (HybridSet){pairs, count};
}

bool hybrid_is_reducible(HybridSet a) {
    for (int m = 0; m < a.count; m++)
        if (a.members[m].multiplicity != 1) return false;
    return true;
}
