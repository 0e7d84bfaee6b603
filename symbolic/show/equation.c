#include "symbolic/show/equation.h"

/* TeX holds a whole align* in its memory, so a long one is cut into several. */
enum { MAX_ALIGNED_WIDTH = 72, ARGUMENTS_IN_LINE = 5, LINES_IN_ALIGN = 24 };

const char *count_string(Context *ctx, int count, const char *noun) {
    return string_format(ctx, "%d %s%s", count, noun, count == 1 ? "" : "s");
}

const char *inline_formula(const Page *page, const char *formula) {
    return string_format(page->ctx, page_spell(page, "%s", "$%s$"), formula);
}

void add_line_break(const Page *page, Text *line, int position) {
    if (page->notation->is_latex && position > 0 && position % ARGUMENTS_IN_LINE == 0)
        text_add(line, " \\\\\n    &\\qquad\\qquad {}");
}

void page_add_remark(Page *page, const char *remark) {
    page_add(page, page_spell(page, "\n# %s\n", "\n\\noindent %s\n"), remark);
}

static void add_text_lines(Page *page, const Equation *equation) {
    int width = 0;
    for (int l = 0; l < equation->lines.count; l++) {
        int length = text_width(equation->lines.items[l].first);
        if (length > width && length <= MAX_ALIGNED_WIDTH) width = length;
    }
    for (int l = 0; l < equation->lines.count; l++) {
        Line line = equation->lines.items[l];
        int padding = width - text_width(line.first);
        page_add(page, "\n  %s %s%*s%s%s", l > 0 ? equation->joint : " ", line.first,
                 padding > 0 ? padding : 0, "", width > 0 ? "  " : "", line.second);
    }
    if (*equation->closing) page_add(page, "\n%s", equation->closing);
}

static void add_latex_lines(Page *page, const Equation *equation) {
    for (int l = 0; l < equation->lines.count; l++) {
        bool starts_anew = l > 0 && l % LINES_IN_ALIGN == 0;
        page_add(page, "%s\n  &\\quad %s %s %s",
                 starts_anew ? "\n\\end{align*}\n\\begin{align*}" : " \\\\",
                 l > 0 ? equation->joint : "\\quad", equation->lines.items[l].first,
                 equation->lines.items[l].second);
    }
    page_add(page, " %s", equation->closing);
}

void page_add_equation(Page *page, const char *left, const Equation *equation) {
    page_add(page, "%s%s =", page_spell(page, "", "\\begin{align*}\n  &"), left);
    if (equation->lines.count == 0) {
        page_add(page, " 0");
    } else if (equation->lines.count == 1) {
        Line line = equation->lines.items[0];
        page_add(page, " %s%s%s%s%s", equation->opening, line.first,
                 *line.first && *line.second ? " " : "", line.second, equation->closing);
    } else {
        page_add(page, "%s%s", *equation->opening ? " " : "", equation->opening);
        (page->notation->is_latex ? add_latex_lines : add_text_lines)(page, equation);
    }
    page_add(page, "%s\n", page_spell(page, "", "\n\\end{align*}"));
}
