// A thin product is bound by memory. Threads take its rows in shares, each with a panel of its own.
#pragma once

#include "codegen/routines/engine/team.h"
#include "codegen/routines/product/panels.h"

enum { SHARES_OF_ROWS_FOR_EACH_THREAD = 4 };

typedef struct {
    const Product *whole;
    i64 share_rows;
    byte *work;
    i64 bytes_for_each;
} SharedProduct;

static void multiply_share_of_rows(const void *data, i64 share, i64 thread) {
    const SharedProduct *s = data;
    Product part = *s->whole;
    keep_rows(&part, share * s->share_rows, (share + 1) * s->share_rows);
    byte *work = s->bytes_for_each > 0 ? s->work + thread * s->bytes_for_each : s->work;
    multiply_panels(&part, work, s->bytes_for_each);
}

/// Takes a dense product in which the rows of c are contiguous.
static noinline void share_panels(const Product *t, byte *work, i64 bytes, i64 threads) {
    threads = min(threads, MAX_THREADS);
    i64 shares = SHARES_OF_ROWS_FOR_EACH_THREAD * threads;
    i64 rows = even_part(t->m, (t->m + shares - 1) / shares, STRIP_ROWS);
    SharedProduct s = {t, rows, work, bytes / threads & -64};
    Team crew;
    team_form(&crew, threads);
    team_run(&crew, multiply_share_of_rows, &s, (t->m + rows - 1) / rows);
    team_dismiss(&crew);
}
