// Threads take a dense product in equal shares of its longer side, each with panels of its own.
#pragma once

#include "codegen/routines/engine/team.h"
#include "codegen/routines/product/dense.h"
#include "codegen/routines/product/sharing.h"

typedef struct {
    const Product *whole;
    bool by_rows;
    i64 length;
    byte *work;
    i64 bytes_for_each;
} SharedProduct;

static void multiply_dense_share(const void *data, i64 share, i64 thread) {
    const SharedProduct *s = data;
    Product part = same_product(s->whole);
    if (s->by_rows)
        keep_rows(&part, share * s->length, (share + 1) * s->length);
    else
        keep_cols(&part, share * s->length, (share + 1) * s->length);
    byte *work = s->bytes_for_each > 0 ? s->work + thread * s->bytes_for_each : s->work;
    multiply_dense(&part, work, s->bytes_for_each);
}

/// Takes what multiply_dense takes.
static noinline void share_dense(const Product *t, byte *work, i64 bytes, i64 threads) {
    threads = useful_threads(t->m, t->n, t->k, min(threads, MAX_THREADS));
    if (threads == 1) {
        multiply_dense(t, work, bytes);
        return;
    }
    bool by_rows = t->m > t->n;
    i64 size = by_rows ? t->m : t->n, unit = by_rows ? STRIP_ROWS : STRIP_COLS;
    i64 length = even_part(size, (size + threads - 1) / threads, unit);
    SharedProduct s = {t, by_rows, length, work, bytes / threads & -64};
    Team crew;
    team_form(&crew, threads);
    team_run(&crew, multiply_dense_share, &s, (size + length - 1) / length);
    team_dismiss(&crew);
}
