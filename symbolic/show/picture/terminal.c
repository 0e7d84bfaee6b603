/* Pictures in characters. A label on the frame is the index of the row or column it points at. */
#include "symbolic/show/picture/picture.h"

static const char *const ELLIPSES[] = {[MARK_NONE] = " ",
                                       [MARK_ACROSS] = "⋯",
                                       [MARK_DOWN] = "⋮",
                                       [MARK_DIAGONAL] = "⋱",
                                       [MARK_ANTIDIAGONAL] = "⋰"};

typedef struct {
    Page *page;
    Gallery *gallery;
    const Canvas *canvas;
    Legend legend;
    int margin; /* before the frame */
    int pitch;  /* of the columns */
} TextDrawing;

static const Tick *tick_at(const Side *side, int place) {
    for (int t = 0; t < side->ticks.count; t++)
        if (side->ticks.items[t].place == place) return &side->ticks.items[t];
    return NULL;
}

/* Labels that would touch go on separate lines. */
static void add_column_labels(const TextDrawing *drawing) {
    Page *page = drawing->page;
    LIST(Text) lines = {0};
    for (int t = 0; t < drawing->canvas->cols.ticks.count; t++) {
        Tick tick = drawing->canvas->cols.ticks.items[t];
        int start = drawing->margin + 2 + tick.place * drawing->pitch, line = 0;
        while (line < lines.count && (int)lines.items[line].length + 2 > start) line++;
        if (line == lines.count) PUSH(page->ctx, lines, (Text){.ctx = page->ctx});
        Text *text = &lines.items[line];
        text_add(text, "%*s%s", start - (int)text->length, "", tick_string(page, tick));
    }
    for (int l = lines.count - 1; l >= 0; l--) page_add(page, "%s\n", text_string(&lines.items[l]));
}

static void add_margin(const TextDrawing *drawing, int row) {
    const Tick *tick = tick_at(&drawing->canvas->rows, row);
    page_add(drawing->page, "%*s ", drawing->margin - 1,
             tick ? tick_string(drawing->page, *tick) : "");
}

static void add_rule(const TextDrawing *drawing, bool is_top) {
    Page *page = drawing->page;
    const Side *cols = &drawing->canvas->cols;
    add_margin(drawing, is_top ? -1 : drawing->canvas->rows.indices.count);
    page_add(page, "%s─", is_top ? "┌" : "└");
    for (int x = 0; x < cols->indices.count * drawing->pitch; x++) {
        bool is_cut = is_top && x % drawing->pitch == 0 && tick_at(cols, x / drawing->pitch);
        page_add(page, "%s", is_cut ? "┴" : "─");
    }
    page_add(page, "%s\n", is_top ? "┐" : "┘");
}

static const char *glyph(const TextDrawing *drawing, int row, int col) {
    const Face *face = canvas_face(drawing->canvas, row, col);
    Mark mark = canvas_mark(drawing->canvas, row, col);
    for (int i = 0; !face && i < drawing->legend.islands.count; i++) {
        Island island = drawing->legend.islands.items[i];
        if (island.row == row && island.col == col) return "0";
    }
    if (mark != MARK_CORNER) return ELLIPSES[mark];
    const Label *label = gallery_label(drawing->page, drawing->gallery, face);
    return gallery_key(drawing->page, drawing->gallery, legend_position(&drawing->legend, label));
}

static void add_row(const TextDrawing *drawing, int row) {
    Page *page = drawing->page;
    add_margin(drawing, row);
    page_add(page, "%s ", tick_at(&drawing->canvas->rows, row) ? "┤" : "│");
    for (int col = 0; col < drawing->canvas->cols.indices.count; col++) {
        const char *text = glyph(drawing, row, col);
        page_add(page, "%s%*s", text, drawing->pitch - text_width(text), "");
    }
    page_add(page, "│\n");
}

static void add_shape(Page *page, Gallery *gallery, const Shape *shape) {
    const Canvas *canvas = &shape->canvas;
    TextDrawing drawing = {page, gallery, canvas, legend_of(page, gallery, canvas)};
    drawing.pitch = 1 + text_width(gallery_key(page, gallery, drawing.legend.labels.count));
    for (int t = 0; t < canvas->rows.ticks.count; t++) {
        int width = 3 + text_width(tick_string(page, canvas->rows.ticks.items[t]));
        if (width > drawing.margin) drawing.margin = width;
    }
    page_add(page, "\n");
    if (*shape->condition) page_add(page, "if %s:\n", shape->condition);
    add_column_labels(&drawing);
    add_rule(&drawing, true);
    for (int row = 0; row < canvas->rows.indices.count; row++) add_row(&drawing, row);
    add_rule(&drawing, false);
    for (int l = 0; l < drawing.legend.labels.count; l++)
        page_add(page, "%*s  %s: %s\n", drawing.margin, "", gallery_key(page, gallery, l),
                 drawing.legend.labels.items[l]->text);
}

void galleries_add_text(Page *page, Galleries galleries) {
    page_add(page, "kernel %s\n", page->kernel->name);
    if (galleries.count == 0) page_add(page, "\n# It has no matrix to draw.\n");
    for (int g = 0; g < galleries.count; g++) {
        Gallery *gallery = &galleries.items[g];
        page_add(page, "\n# %s\n", gallery->title);
        for (int s = 0; s < gallery->shapes.shown.count; s++)
            add_shape(page, gallery, &gallery->shapes.shown.items[s]);
    }
}
