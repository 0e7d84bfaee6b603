/* Where the labels of a canvas go. */
#include "symbolic/show/picture/canvas.h"

typedef struct {
    int row, col;
} GridPoint;
typedef LIST(GridPoint) GridPoints;

/* Diagonal steps count only between entries without other neighbours, as on a single diagonal. */
static bool is_alone(const Canvas *canvas, const Face *face, GridPoint cell) {
    return !canvas_holds(canvas, face, cell.row, cell.col - 1) &&
           !canvas_holds(canvas, face, cell.row, cell.col + 1);
}

static GridPoints flood(Context *ctx, const Canvas *canvas, GridPoint start, bool *is_seen) {
    const Face *face = canvas_face(canvas, start.row, start.col);
    int cols = canvas->cols.indices.count;
    GridPoints cells = {0};
    PUSH(ctx, cells, start);
    is_seen[start.row * cols + start.col] = true;
    for (int c = 0; c < cells.count; c++)
        for (int step = 0; step < 9; step++) {
            GridPoint cell = cells.items[c],
                      next = {cell.row + step / 3 - 1, cell.col + step % 3 - 1};
            if (!canvas_holds(canvas, face, next.row, next.col) ||
                is_seen[next.row * cols + next.col] ||
                (step % 2 == 0 && !(is_alone(canvas, face, cell) && is_alone(canvas, face, next))))
                continue;
            is_seen[next.row * cols + next.col] = true;
            PUSH(ctx, cells, next);
        }
    return cells;
}

/* The entry nearest the centre of mass, among the inner ones if there are any. */
static Island island_of(const Canvas *canvas, GridPoints cells) {
    Island island = {canvas_face(canvas, cells.items[0].row, cells.items[0].col)};
    for (int c = 0; c < cells.count; c++) {
        island.centre_row += (double)cells.items[c].row / cells.count;
        island.centre_col += (double)cells.items[c].col / cells.count;
    }
    double least = 0;
    for (int c = 0; c < cells.count; c++) {
        GridPoint cell = cells.items[c];
        double down = cell.row - island.centre_row, across = cell.col - island.centre_col;
        double distance = down * down + across * across;
        bool is_inner = canvas_is_inner(canvas, cell.row, cell.col);
        if (c > 0 && (is_inner == island.is_inner ? distance > least - 1e-9 : island.is_inner))
            continue;
        least = distance;
        island.row = cell.row;
        island.col = cell.col;
        island.is_inner = is_inner;
    }
    return island;
}

static int strip_of(const Side *side, int place) {
    int strip = 0;
    while (strip < side->ticks.count && side->ticks.items[strip].place <= place) strip++;
    return strip;
}

/* Nothing hides the lines of the cuts among zeros, so their label keeps to one block. */
static Island between_cuts(const Canvas *canvas, GridPoints cells, Island island) {
    int down = strip_of(&canvas->rows, island.row), across = strip_of(&canvas->cols, island.col);
    int kept = 0;
    for (int c = 0; c < cells.count; c++)
        if (strip_of(&canvas->rows, cells.items[c].row) == down &&
            strip_of(&canvas->cols, cells.items[c].col) == across)
            cells.items[kept++] = cells.items[c];
    cells.count = kept;
    return island_of(canvas, cells);
}

Islands canvas_islands(Context *ctx, const Canvas *canvas) {
    int rows = canvas->rows.indices.count, cols = canvas->cols.indices.count;
    bool *is_seen = NEW_ARRAY(ctx, bool, rows *cols);
    Islands islands = {0};
    for (int e = 0; e < rows * cols; e++) {
        if (is_seen[e]) continue;
        GridPoints cells = flood(ctx, canvas, (GridPoint){e / cols, e % cols}, is_seen);
        Island island = island_of(canvas, cells);
        PUSH(ctx, islands, island.face ? island : between_cuts(canvas, cells, island));
    }
    return islands;
}
