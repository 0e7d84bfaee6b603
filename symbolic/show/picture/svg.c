/* Pictures as one SVG image: for each matrix a title, and its shapes in rows of panels. */
#include "symbolic/show/picture/panel.h"

#include <string.h>

enum { PAGE_MARGIN = 24, PANEL_GAP = 28, TITLE_HEIGHT = 36, TITLE_SIZE = 16, PANELS_IN_ROW = 3 };
enum { ROW_WIDTH = 1500 };

static const char STYLE[] =
    "<style>\n"
    "text{font-family:'DejaVu Serif',Georgia,'Times New Roman',serif;fill:#1f2937}\n"
    ".title{font-size:16px}\n"
    ".case{font-size:15px;font-style:italic;text-anchor:middle}\n"
    ".cut{font-size:12px;font-style:italic;fill:#4b5563}\n"
    ".label{font-size:13px;font-style:italic}\n"
    ".zero{font-size:15px;fill:#9ca3af;text-anchor:middle}\n"
    "path{stroke-linejoin:round;stroke-linecap:round}\n"
    "</style>\n";

const char *svg_text(Context *ctx, const char *text) {
    static const char *const SPELLINGS[][2] = {{" * ", "·"},  {"-", "−"},    {"'", "′"},
                                               {"<", "&lt;"}, {">", "&gt;"}, {"&", "&amp;"}};
    Text escaped = {.ctx = ctx};
    while (*text) {
        int s = 0;
        while (s < COUNT_OF(SPELLINGS) &&
               strncmp(text, SPELLINGS[s][0], strlen(SPELLINGS[s][0])) != 0)
            s++;
        if (s < COUNT_OF(SPELLINGS))
            text_add(&escaped, "%s", SPELLINGS[s][1]);
        else
            text_add_bytes(&escaped, text, 1);
        text += s < COUNT_OF(SPELLINGS) ? strlen(SPELLINGS[s][0]) : 1;
    }
    return text_string(&escaped);
}

/* Fonts differ, so this errs on the wide side. */
int svg_width(const char *text, int size) {
    int tenths = 0;
    for (; *text; text++) {
        if (strncmp(text, " * ", 3) == 0) text += 2;
        if (((unsigned char)*text & 0xC0) == 0x80) continue;
        tenths += strchr(" ,'()ijl", *text) ? 4 : strchr("mwMW", *text) ? 10 : *text < 'a' ? 8 : 6;
    }
    return tenths * size / 10;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

typedef struct {
    Text body;
    int width, height;
} Sheet;

/* Panels have equal slots, so that they line up in columns. */
static void add_gallery(Page *page, Sheet *sheet, Gallery *gallery) {
    int count = gallery->shapes.shown.count, slot = 0;
    Panel *panels = NEW_ARRAY(page->ctx, Panel, count);
    for (int p = 0; p < count; p++) {
        panels[p] = panel_draw(page, gallery, &gallery->shapes.shown.items[p]);
        slot = larger(slot, panels[p].width + PANEL_GAP);
    }
    text_add(&sheet->body, "<text class=\"title\" x=\"%d\" y=\"%d\">%s</text>\n", PAGE_MARGIN,
             sheet->height + TITLE_SIZE, svg_text(page->ctx, gallery->title));
    sheet->width = larger(sheet->width, PAGE_MARGIN + svg_width(gallery->title, TITLE_SIZE));
    int top = sheet->height += TITLE_HEIGHT;
    for (int p = 0, column = 0; p < count; p++, column++) {
        if (column == PANELS_IN_ROW || (column > 0 && (column + 1) * slot > ROW_WIDTH)) {
            column = 0;
            top = sheet->height;
        }
        int left = PAGE_MARGIN + column * slot;
        text_add(&sheet->body, "<g transform=\"translate(%d %d)\">\n%s</g>\n", left, top,
                 panels[p].body);
        sheet->width = larger(sheet->width, left + panels[p].width);
        sheet->height = larger(sheet->height, top + panels[p].height + PANEL_GAP);
    }
}

void galleries_add_svg(Page *page, Galleries galleries) {
    Sheet sheet = {{.ctx = page->ctx}, PAGE_MARGIN, PAGE_MARGIN};
    for (int g = 0; g < galleries.count; g++) add_gallery(page, &sheet, &galleries.items[g]);
    int width = sheet.width + PAGE_MARGIN;
    page_add(page,
             "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
             "viewBox=\"0 0 %d %d\">\n<title>kernel %s</title>\n%s"
             "<rect width=\"%d\" height=\"%d\" rx=\"10\" fill=\"#fff\"/>\n%s</svg>\n",
             width, sheet.height, width, sheet.height, page->kernel->name, STYLE, width,
             sheet.height, text_string(&sheet.body));
}
