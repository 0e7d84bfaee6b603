#include "symbolic/show/picture/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The matrix is about SIDE wide or high. Font sizes are those of the image's style sheet. */
enum { SIDE = 288, LEAST_CELL = 18, LARGEST_CELL = 36, BRACKET = 7, LINE = 18 };
enum { CASE_SIZE = 15, CUT_SIZE = 12, LABEL_SIZE = 13, LABEL_LINE = 16 };

static const struct {
    const char *fill, *ink;
} COLOURS[] = {{"#cfe3fb", "#2563b0"}, {"#fde0bf", "#b45f0c"}, {"#cdeed6", "#23824a"},
               {"#f9d3dc", "#b83a5b"}, {"#e0d7f8", "#6848bd"}, {"#c6edf0", "#137c86"},
               {"#f6edb5", "#8a7410"}, {"#e8dcd1", "#7d5a3c"}, {"#f3d5f2", "#9c3f99"},
               {"#dfecbb", "#5d7d17"}, {"#d9dee7", "#4b5a73"}};

typedef struct {
    Page *page;
    Gallery *gallery;
    const Canvas *canvas;
    Legend legend;
    Text body;
    int cell, left, top; /* of the matrix */
    int rows, cols;
    int width, height; /* so far */
} SvgDrawing;

/* A label in its place, in pixels. */
typedef struct {
    int x, y, width;
    LIST(const char *) lines;
} Spot;

static int x_of(const SvgDrawing *drawing, double col) {
    return drawing->left + (int)lround((col + 0.5) * drawing->cell);
}

static int y_of(const SvgDrawing *drawing, double row) {
    return drawing->top + (int)lround((row + 0.5) * drawing->cell);
}

static void add_text(SvgDrawing *drawing, const char *class, const char *anchor, int x, int y,
                     const char *text) {
    text_add(&drawing->body, "<text class=\"%s\" text-anchor=\"%s\" x=\"%d\" y=\"%d\">%s</text>\n",
             class, anchor, x, y, svg_text(drawing->page->ctx, text));
}

static void reach(SvgDrawing *drawing, int x) {
    if (x > drawing->width) drawing->width = x;
}

/* One line if it fits, and else broken at the commas. */
static void add_condition(SvgDrawing *drawing, const char *condition) {
    int room = drawing->cols * drawing->cell > SIDE ? drawing->cols * drawing->cell : SIDE;
    while (*condition) {
        size_t length = strlen(condition);
        const char *line = condition;
        for (const char *comma; svg_width(line, CASE_SIZE) > room && (comma = strrchr(line, ','));)
            line = string_copy(drawing->page->ctx, condition, length = (size_t)(comma - line));
        int half = svg_width(line, CASE_SIZE) / 2;
        int middle = drawing->left + drawing->cols * drawing->cell / 2;
        if (middle < half) middle = half;
        add_text(drawing, "case", "middle", middle, drawing->height + CASE_SIZE, line);
        reach(drawing, middle + half);
        drawing->height += LINE + 4;
        condition += length + strspn(condition + length, ", ");
    }
}

/* Labels that would touch go on separate lines. Sets the top of the matrix. */
static void add_column_cuts(SvgDrawing *drawing) {
    const Side *cols = &drawing->canvas->cols;
    int *lines = NEW_ARRAY(drawing->page->ctx, int, cols->ticks.count), line_count = 1;
    int *ends = NEW_ARRAY(drawing->page->ctx, int, cols->ticks.count);
    for (int t = 0; t < cols->ticks.count; t++) {
        int x = x_of(drawing, cols->ticks.items[t].place - 0.5);
        int half = svg_width(tick_string(drawing->page, cols->ticks.items[t]), CUT_SIZE) / 2 + 3;
        while (lines[t] < t && ends[lines[t]] > x - half) lines[t]++;
        reach(drawing, ends[lines[t]] = x + half);
        if (lines[t] >= line_count) line_count = lines[t] + 1;
    }
    drawing->top = drawing->height + line_count * LINE + BRACKET;
    for (int t = 0; t < cols->ticks.count; t++)
        add_text(drawing, "cut", "middle", x_of(drawing, cols->ticks.items[t].place - 0.5),
                 drawing->top - BRACKET - 6 - lines[t] * LINE,
                 tick_string(drawing->page, cols->ticks.items[t]));
}

static void add_frame(SvgDrawing *drawing) {
    const Canvas *canvas = drawing->canvas;
    int left = drawing->left, right = left + drawing->cols * drawing->cell;
    int top = drawing->top, bottom = top + drawing->rows * drawing->cell;
    Text cuts = {.ctx = drawing->page->ctx};
    for (int t = 0; t < canvas->rows.ticks.count; t++) {
        Tick tick = canvas->rows.ticks.items[t];
        int y = y_of(drawing, tick.place - 0.5);
        add_text(drawing, "cut", "end", left - 2 * BRACKET, y + 4,
                 tick_string(drawing->page, tick));
        if (y > top && y < bottom) text_add(&cuts, "M%d %dH%d", left - BRACKET - 3, y, right);
    }
    for (int t = 0; t < canvas->cols.ticks.count; t++) {
        int x = x_of(drawing, canvas->cols.ticks.items[t].place - 0.5);
        if (x > left && x < right) text_add(&cuts, "M%d %dV%d", x, top - BRACKET, bottom);
    }
    if (cuts.length > 0)
        text_add(&drawing->body, "<path d=\"%s\" stroke=\"#aab2c0\" stroke-dasharray=\"2 4\"/>\n",
                 text_string(&cuts));
    text_add(&drawing->body,
             "<path d=\"M%d %dh-9V%dh9M%d %dh9V%dh-9\" fill=\"none\" stroke=\"#1f2937\" "
             "stroke-width=\"1.6\"/>\n",
             left + 4, top - 3, bottom + 3, right - 4, top - 3, bottom + 3);
    reach(drawing, right + BRACKET);
    drawing->height = bottom + BRACKET;
}

static int run_end(const Canvas *canvas, const Face *face, int row, int col, int step) {
    while (canvas_holds(canvas, face, row, col + step)) col += step;
    return col;
}

/* Joins the centres of a run of entries to those of the runs that it touches in the next row.
 * Under a thick round pen, these strips merge into a polygon with straight slanted edges. */
static void add_strips(const SvgDrawing *drawing, Text *path, int row, int first, int last) {
    const Face *face = canvas_face(drawing->canvas, row, first);
    int y = y_of(drawing, row), below = y + drawing->cell;
    text_add(path, "M%d %dH%d", x_of(drawing, first), y, x_of(drawing, last));
    for (int col = first - 1; col <= last + 1; col++) {
        if (!canvas_holds(drawing->canvas, face, row + 1, col)) continue;
        int from = run_end(drawing->canvas, face, row + 1, col, -1);
        int to = col = run_end(drawing->canvas, face, row + 1, col, 1);
        if ((from > last || to < first) && (first < last || from < to)) continue;
        text_add(path, "M%d %dH%dL%d %dH%dZ", x_of(drawing, fmax(first, from - 1)), y,
                 x_of(drawing, fmin(last, to + 1)), x_of(drawing, fmin(to, last + 1)), below,
                 x_of(drawing, fmax(from, first - 1)));
    }
}

static bool is_covered(const SvgDrawing *drawing, const Spot *spots, int x, int y) {
    for (int i = 0; i < drawing->legend.islands.count; i++)
        if (abs(x - spots[i].x) < spots[i].width / 2 + 4 &&
            abs(y - spots[i].y) <= spots[i].lines.count * LABEL_LINE / 2)
            return true;
    return false;
}

/* Strokes of length 0 are dots under a round pen. */
static void add_mark(const SvgDrawing *drawing, const Spot *spots, Text paths[2], int row,
                     int col) {
    static const int STEPS[][2] = {[MARK_ACROSS] = {0, 1},
                                   [MARK_DOWN] = {1, 0},
                                   [MARK_DIAGONAL] = {1, 1},
                                   [MARK_ANTIDIAGONAL] = {1, -1}};
    Mark mark = canvas_mark(drawing->canvas, row, col);
    int spread = mark != MARK_CORNER, step = drawing->cell / 3;
    for (int dot = -spread; mark != MARK_NONE && dot <= spread; dot++) {
        int x = x_of(drawing, col) + dot * STEPS[mark][1] * step;
        int y = y_of(drawing, row) + dot * STEPS[mark][0] * step;
        if (!is_covered(drawing, spots, x, y)) text_add(&paths[spread], "M%d %dh0", x, y);
    }
}

static void add_faces(SvgDrawing *drawing, const Spot *spots) {
    Context *ctx = drawing->page->ctx;
    const Canvas *canvas = drawing->canvas;
    int count = drawing->legend.labels.count;
    /* For each label: its area, its corners and its ellipses. */
    Text *paths = NEW_ARRAY(ctx, Text, 3 * count);
    for (int p = 0; p < 3 * count; p++) paths[p].ctx = ctx;
    for (int row = 0; row < drawing->rows; row++)
        for (int first = 0, last; first < drawing->cols; first = last + 1) {
            const Face *face = canvas_face(canvas, row, first);
            last = run_end(canvas, face, row, first, 1);
            if (!face) continue;
            const Label *label = gallery_label(drawing->page, drawing->gallery, face);
            Text *own = &paths[3 * legend_position(&drawing->legend, label)];
            add_strips(drawing, own, row, first, last);
            for (int col = first; col <= last; col++) add_mark(drawing, spots, own + 1, row, col);
        }
    const int pens[] = {drawing->cell * 5 / 8, 4, 2};
    for (int p = 0; p < 3 * count; p++) {
        int colour = drawing->legend.labels.items[p / 3]->number % COUNT_OF(COLOURS);
        const char *paint = p % 3 == 0 ? COLOURS[colour].fill : COLOURS[colour].ink;
        if (paths[p].length > 0)
            text_add(&drawing->body,
                     "<path d=\"%s\" fill=\"%s\" stroke=\"%s\" stroke-width=\"%d\"/>\n",
                     text_string(&paths[p]), paint, paint, pens[p % 3]);
    }
}

/* At the centre of mass, if that is by the label's entry. With `is_stacked`, each term of a sum
 * has its own line. */
static Spot spot_of(const SvgDrawing *drawing, Island island, const char *text, bool is_stacked) {
    Context *ctx = drawing->page->ctx;
    bool is_near =
        fabs(island.centre_row - island.row) < 0.6 && fabs(island.centre_col - island.col) < 0.6;
    Spot spot = {x_of(drawing, is_near ? island.centre_col : island.col),
                 y_of(drawing, is_near ? island.centre_row : island.row)};
    for (const char *at = text;; at++) {
        bool starts_term = strncmp(at, " + ", 3) == 0 || strncmp(at, " - ", 3) == 0;
        if (*at && !(is_stacked && starts_term)) continue;
        const char *line = string_copy(ctx, text, (size_t)(at - text));
        PUSH(ctx, spot.lines, line);
        if (svg_width(line, LABEL_SIZE) > spot.width) spot.width = svg_width(line, LABEL_SIZE);
        if (!*at) return spot;
        text = at + 1;
    }
}

static bool fits(const SvgDrawing *drawing, const Face *face, Spot spot) {
    double cell = drawing->cell, across = spot.width / 2.0 + cell / 4;
    double down = (spot.lines.count - 1) * (LABEL_LINE / 2.0 + cell / 8);
    if (spot.lines.count == 1 && spot.width <= 0.7 * cell) return true;
    for (int corner = 0; corner < 4; corner++) {
        double row = (spot.y - drawing->top + (corner < 2 ? -down : down)) / cell;
        double col = (spot.x - drawing->left + (corner % 2 ? -across : across)) / cell;
        if (!canvas_holds(drawing->canvas, face, (int)floor(row), (int)floor(col))) return false;
    }
    return true;
}

/* Each island gets its label, or if that does not fit, a key to the legend. */
static Spot *place_labels(SvgDrawing *drawing, const char **keys) {
    Spot *spots = NEW_ARRAY(drawing->page->ctx, Spot, drawing->legend.islands.count);
    for (int i = 0, key_count = 0; i < drawing->legend.islands.count; i++) {
        Island island = drawing->legend.islands.items[i];
        const Label *label =
            island.face ? gallery_label(drawing->page, drawing->gallery, island.face) : NULL;
        spots[i] = spot_of(drawing, island, label ? label->text : "0", false);
        if (!label || fits(drawing, island.face, spots[i])) continue;
        spots[i] = spot_of(drawing, island, label->text, true);
        if (fits(drawing, island.face, spots[i])) continue;
        const char **key = &keys[legend_position(&drawing->legend, label)];
        if (!*key) *key = gallery_key(drawing->page, drawing->gallery, key_count++);
        spots[i] = spot_of(drawing, island, *key, false);
    }
    return spots;
}

static void add_label(SvgDrawing *drawing, Spot spot, bool is_zero) {
    int y = spot.y + 5 - (spot.lines.count - 1) * LABEL_LINE / 2;
    for (int l = 0; l < spot.lines.count; l++)
        add_text(drawing, is_zero ? "zero" : "label", "middle", spot.x, y + l * LABEL_LINE,
                 spot.lines.items[l]);
}

static void add_legend(SvgDrawing *drawing, const char **keys) {
    for (int l = 0; l < drawing->legend.labels.count; l++) {
        if (!keys[l]) continue;
        const Label *label = drawing->legend.labels.items[l];
        int y = (drawing->height += LINE + 4) - 2, x = drawing->left;
        text_add(&drawing->body,
                 "<rect x=\"%d\" y=\"%d\" width=\"24\" height=\"18\" rx=\"6\" fill=\"%s\"/>\n", x,
                 y - 13, COLOURS[label->number % COUNT_OF(COLOURS)].fill);
        add_text(drawing, "label", "middle", x + 12, y, keys[l]);
        add_text(drawing, "label", "start", x + 32, y, label->text);
        reach(drawing, x + 32 + svg_width(label->text, LABEL_SIZE));
    }
}

/* All shapes of a matrix start at the same distance from their panel's edge. */
static int left_margin(const Page *page, const Gallery *gallery) {
    int margin = 0;
    for (int s = 0; s < gallery->shapes.shown.count; s++) {
        const Side *rows = &gallery->shapes.shown.items[s].canvas.rows;
        for (int t = 0; t < rows->ticks.count; t++) {
            int width = svg_width(tick_string(page, rows->ticks.items[t]), CUT_SIZE);
            if (width > margin) margin = width;
        }
    }
    return margin + 2 * BRACKET;
}

Panel panel_draw(Page *page, Gallery *gallery, const Shape *shape) {
    const Canvas *canvas = &shape->canvas;
    SvgDrawing drawing = {page,
                          gallery,
                          canvas,
                          legend_of(page, gallery, canvas),
                          {.ctx = page->ctx},
                          .left = left_margin(page, gallery),
                          .rows = canvas->rows.indices.count,
                          .cols = canvas->cols.indices.count};
    double fitting = SIDE / fmax(1, fmax(drawing.rows, drawing.cols));
    /* A multiple of 3, for the dots of an ellipsis. */
    drawing.cell = (int)fmax(LEAST_CELL, fmin(LARGEST_CELL, fitting)) / 3 * 3;
    add_condition(&drawing, shape->condition);
    add_column_cuts(&drawing);
    add_frame(&drawing);

    const char **keys = NEW_ARRAY(page->ctx, const char *, drawing.legend.labels.count);
    const Spot *spots = place_labels(&drawing, keys);
    add_faces(&drawing, spots);
    for (int i = 0; i < drawing.legend.islands.count; i++)
        add_label(&drawing, spots[i], !drawing.legend.islands.items[i].face);
    add_legend(&drawing, keys);
    return (Panel){text_string(&drawing.body), drawing.width, drawing.height};
}
