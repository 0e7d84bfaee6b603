#include "tests/support/harness.h"

static int64_t offset_of(const Compiled *code, Dense a, int64_t i, int64_t j) {
    return code->options.layout == LAYOUT_ROW ? i * a.cols + j : j * a.rows + i;
}

static void *array_of(Context *ctx, const Compiled *code, Dense a) {
    bool is_single = code->options.type == REAL_F32;
    void *array = NEW_ARRAY(ctx, double, a.rows *a.cols);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++) {
            long double value = dense_at(a, i, j)->value;
            if (is_single)
                ((float *)array)[offset_of(code, a, i, j)] = (float)value;
            else
                ((double *)array)[offset_of(code, a, i, j)] = (double)value;
        }
    return array;
}

static void read_array(const Compiled *code, const void *array, Dense a) {
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++)
            dense_at(a, i, j)->value = code->options.type == REAL_F32
                                           ? ((const float *)array)[offset_of(code, a, i, j)]
                                           : ((const double *)array)[offset_of(code, a, i, j)];
}

int harness_run(Context *ctx, const Compiled *code, const Naive *inputs, const Dense *after) {
    int count = code->kernel->operands.count;
    void **arrays = NEW_ARRAY(ctx, void *, count);
    int64_t *lds = NEW_ARRAY(ctx, int64_t, count);
    int64_t *sizes = NEW_ARRAY(ctx, int64_t, inputs->values.count);
    for (int i = 0; i < count; i++) {
        Dense a = inputs->operands[i];
        int64_t length = code->options.layout == LAYOUT_ROW ? a.cols : a.rows;
        arrays[i] = array_of(ctx, code, a);
        lds[i] = length > 0 ? length : 1;
    }
    for (int i = 0; i < inputs->values.count; i++) sizes[i] = inputs->values.items[i].value;
    int status = code->call(sizes, inputs->scalars, arrays, lds, NULL);
    for (int i = 0; i < count; i++) read_array(code, arrays[i], after[i]);
    return status;
}
