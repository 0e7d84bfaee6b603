#!/usr/bin/env python3
"""Turns the JSON of symblock_bench into Markdown tables and a plot of speed-up against size."""

import argparse
import collections
import json
import math
import statistics
import sys

Key = collections.namedtuple("Key", "group case threads entrant")
RIVALS = {"vs_blasfeo": "BLASFEO", "vs_scipy": "scipy-openblas32", "vs_mkl": "MKL"}


def load(paths):
    """The context of each run, and the rows by key. Later files replace earlier rows."""
    contexts, rows = [], {}
    for path in paths:
        try:
            with open(path, encoding="utf-8") as file:
                run = json.load(file)
            contexts.append(run["context"])
            for row in run["benchmarks"]:
                if row["run_type"] == "iteration":
                    group, case, threads, entrant = row["name"].split("/")[:4]
                    rows[Key(group, case, int(threads[1:]), entrant)] = row
        except (OSError, ValueError, KeyError, TypeError) as error:
            sys.exit(f"{path}: error: cannot read this as the JSON of symblock_bench: {error}")
    return contexts, rows


def distinct(items):
    return list(dict.fromkeys(items))


def duration(row):
    value = row["real_time"] * 1000
    for unit in ("ns", "µs", "ms"):
        if value < 999.5:
            return f"{value:.3g} {unit}"
        value /= 1000
    return f"{value:.3g} s"


def ratio(value):
    """A loss stands out."""
    text = f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else f"{value:.2f}"
    return f"**{text}**" if float(text) < 1 else text


def table(heading, lines):
    lines = [heading, ["---"] * len(heading), *lines]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


class Group:
    """The rows of one group."""

    def __init__(self, name, rows):
        self.rows = {key[1:]: row for key, row in rows.items() if key.group == name}
        self.cases, self.threads, self.entrants = (
            distinct(key[place] for key in self.rows) for place in range(3))
        self.jobs = distinct((case, entrant) for case, _, entrant in self.rows)

    def value(self, figure, case, threads=1, entrant="default"):
        return self.rows.get((case, threads, entrant), {}).get(figure)

    def cell(self, figure, case, threads=1, entrant="default"):
        row = self.rows.get((case, threads, entrant), {})
        if row.get("error_occurred"):
            return "**failed**"
        if figure not in row:
            return ""
        if figure == "real_time":
            return duration(row)
        if figure.endswith("error"):
            return f"{row[figure]:.0e}"
        if figure == "of_peak":
            return f"{row[figure]:.2f}"
        return f"{row[figure]:.1f}" if figure == "gflops" else ratio(row[figure])

    def mean(self, figure, cases):
        values = [self.value(figure, case) for case in cases]
        if not values or None in values:
            return ""
        return ratio(statistics.geometric_mean(values))


def threads_name(count):
    return f"{count} thread" + "s" * (count > 1)


def job_name(case, entrant):
    name = case.replace("x", "×") if case[0].isdigit() else case
    return name if entrant == "default" else f"{name}, {entrant}"


def large(group):
    figures = {"speedup": "OpenBLAS", **RIVALS, "of_peak": "× peak"}
    columns = [(threads, figure) for threads in group.threads for figure in figures
               if any(figure in row for key, row in group.rows.items() if key[1] == threads)]
    heading = [f"{figures[figure]}, {threads_name(threads)}" for threads, figure in columns]
    return table(["product", *heading, "error"], [
        [job_name(case, entrant),
         *(group.cell(figure, case, threads, entrant) for threads, figure in columns),
         group.cell("error", case, 1, entrant)] for case, entrant in group.jobs])


def variants(group):
    usual = group.value("speedup", "round")

    def share(case, entrant):
        speedup = group.value("speedup", case, 1, entrant)
        return f"{speedup / usual - 1:+.0%}" if speedup and usual else ""

    return table(["variant of 2048", "speed-up", "against the round case", "× peak"], [
        [job_name(case, entrant), group.cell("speedup", case, 1, entrant), share(case, entrant),
         group.cell("of_peak", case, 1, entrant)] for case, entrant in group.jobs])


def shapes(group):
    columns = [(threads, entrant) for threads in group.threads for entrant in group.entrants]
    heading = [f"{entrant.replace('default', 'bound')}, {threads_name(threads)}"
               for threads, entrant in columns]
    return table(["m×k×n", *heading, "BLASFEO, bound", "× peak, bound"], [
        [job_name(case, "default"), *(group.cell("speedup", case, *column) for column in columns),
         group.cell("vs_blasfeo", case), group.cell("of_peak", case)]
        for case in group.cases])


def small(group):
    bands = [group.cases[first:first + 9] for first in range(0, len(group.cases), 9)]

    def line(label, cases):
        worst = min(cases, key=lambda case: group.value("vs_xsmm", case) or 0)
        return [label, group.mean("speedup", cases), group.mean("vs_xsmm", cases),
                f"{group.cell('vs_xsmm', worst)} at {worst}"]

    return table(["n", "OpenBLAS, geometric mean", "libxsmm, geometric mean", "libxsmm, worst"],
                 [*(line(f"{band[0]} to {band[-1]}", band) for band in bands),
                  line("all", group.cases)])


def schemes(group):
    def cell(case, entrant):
        speedup, error = (group.cell(figure, case, 1, entrant) for figure in ("speedup", "error"))
        return speedup if speedup == error else f"{speedup} ({error})"

    return table(["scheme: speed-up (error)", *(job_name(case, "default") for case in group.cases)], [
        [f"`{entrant.replace('default', 'auto')}`", *(cell(case, entrant) for case in group.cases)]
        for entrant in group.entrants])


def accuracy(group):
    return table(["input: error (speed-up)", "OpenBLAS", *group.entrants], [
        [case, group.cell("baseline_error", case),
         *(f"{group.cell('error', case, 1, entrant)} ({group.cell('speedup', case, 1, entrant)})"
           for entrant in group.entrants)] for case in group.cases])


def guard(group):
    def cell(case):
        guarded, bare = (group.value("speedup", case, 1, name) for name in ("default", "unguarded"))
        return f"{ratio(guarded)} ({guarded / bare:.2f})" if guarded and bare else ""

    data, sizes = (distinct(case.split("-")[place] for case in group.cases) for place in (0, 1))
    return table(["data: speed-up (part of the unguarded speed)", *sizes],
                 [[kind, *(cell(f"{kind}-{size}") for size in sizes)] for kind in data])


def structured(group):
    return table(["kernel", "sizes", "time", "dense BLAS", "hand-written BLAS", "error"], [
        [case.split("-")[0], ", ".join(case.split("-")[1:]),
         *(group.cell(figure, case) for figure in ("real_time", "speedup", "vs_expert", "error"))]
        for case in group.cases])


def robotics(group):
    def line(label, cases):
        worst = min(cases, key=lambda case: group.value("vs_expert", case) or 0)
        return [label, group.mean("speedup", cases), group.mean("vs_expert", cases),
                f"{group.cell('vs_expert', worst)} at {worst}"]

    kernels = distinct(case.split("-")[0] for case in group.cases)
    return table(["kernel", "dense BLAS, geometric mean", "hand-written BLAS, geometric mean",
                  "hand-written BLAS, worst"],
                 [*(line(kernel, [case for case in group.cases if case.startswith(kernel + "-")])
                    for kernel in kernels), line("all", group.cases)])


def filters(group: Group) -> str:
    def lead(case: str, entrant: str) -> float:
        """The faster rival's time over ours; 0 where it was not measured."""
        ratios = (group.value(figure, case, 1, entrant) for figure in ("speedup", "vs_blasfeo"))
        return min(filter(None, ratios), default=0)

    def mean(entrant: str) -> str:
        leads = [lead(case, entrant) for case in group.cases]
        return ratio(statistics.geometric_mean(leads)) if all(leads) else ""

    def cell(case: str, entrant: str) -> str:
        return ratio(lead(case, entrant)) if lead(case, entrant) else ""

    return table(["kernel", "time", "Eigen", "BLASFEO", *group.entrants], [
        *([case.replace("-", " ", 1).replace("-", ", "),
           *(group.cell(figure, case, 1, "gcc") for figure in ("real_time", "speedup", "vs_blasfeo")),
           *(cell(case, entrant) for entrant in group.entrants)] for case in group.cases),
        ["geometric mean", "", "", "", *map(mean, group.entrants)]])


def algorithms(group: Group) -> str:
    return filters(group)


def cholesky(group: Group) -> str:
    return table(["n, b", "time", "dpotrf"], [
        [", ".join(case.split("-")[1:]),
         *(group.cell(figure, case, 1, "jit") for figure in ("real_time", "speedup"))]
        for case in group.cases])


def jit(group):
    return table(["request", "time"], [[case, group.cell("real_time", case)] for case in group.cases])


SECTIONS = {
    large: "Large products", variants: "Variants", shapes: "Shapes", small: "Small products",
    schemes: "Schemes", accuracy: "Accuracy", guard: "The guard", structured: "Structured kernels",
    robotics: "Structured kernels of order 6 to 40", filters: "Filters and Riccati steps",
    algorithms: "Block algorithms and batches", cholesky: "Blocked Cholesky", jit: "Compilation",
}


def markdown(contexts, rows):
    facts = distinct(
        f"- {name}: `{value}`" for context in contexts for name, value in context.items()
        if name in ("cpu", "num_cpus", "command", "symblock", "libxsmm")
        or name.startswith(("blas_", "WARNING_")))
    parts = ["\n".join(facts), "Figures are median speed-ups over the rival named; losses are bold."]
    for section, title in SECTIONS.items():
        group = Group(section.__name__, rows)
        if group.rows:
            parts += [f"## {title}", section(group)]
    return "\n\n".join(parts)


def square_speedups(rows, threads, figure):
    return sorted({int(key.case): row[figure] for key, row in reversed(rows.items())
                   if key.group in ("small", "shapes", "large") and key.case.isdigit()
                   and key.threads == threads and key.entrant == "default" and figure in row}.items())


def plot(rows):
    """Both axes are logarithmic."""
    series = [(label, colour, points) for label, colour, threads, figure in (
        ("OpenBLAS, 1 thread", "#0072b2", 1, "speedup"),
        ("OpenBLAS, 2 threads", "#d55e00", 2, "speedup"),
        ("libxsmm", "#009e73", 1, "vs_xsmm"),
        ("BLASFEO", "#cc79a7", 1, "vs_blasfeo"),
    ) if (points := square_speedups(rows, threads, figure))]
    if not series:
        sys.exit("error: the plot needs rows of the groups small, shapes or large")
    sizes, speedups = zip(*(point for _, _, points in series for point in points))
    left, right, top, bottom = 60, 740, 64, 370
    low, high, widest = min(*speedups, 0.9) / 1.1, max(*speedups, 2) * 1.1, max(*sizes, 2)

    def x_of(size):
        return round(left + (right - left) * math.log(size) / math.log(widest), 1)

    def y_of(speedup):
        return round(bottom - (bottom - top) * math.log(speedup / low) / math.log(high / low), 1)

    def text(x, y, words, anchor="middle", extra=""):
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{extra}>{words}</text>'

    def rule(x1, y1, x2, y2, colour, width=1):
        return f'<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}" stroke-width="{width}"/>'

    svg = ['<svg xmlns="http://www.w3.org/2000/svg" width="770" height="420" viewBox="0 0 770 420" '
           'font-family="sans-serif" font-size="12" fill="#222">',
           '<rect width="770" height="420" fill="white"/>',
           text(left, 24, "Speed-up of symblock on square f64 products, over:", "start",
                ' font-size="15"'),
           text((left + right) // 2, 408, "n")]
    for size in (1 << power for power in range(widest.bit_length())):
        svg += [rule(x_of(size), top, x_of(size), bottom, "#eee"), text(x_of(size), bottom + 17, size)]
    for tick in (0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10, 20, 50):
        if low <= tick <= high:
            svg += [rule(left, y_of(tick), right, y_of(tick), "#444" if tick == 1 else "#ddd"),
                    text(left - 8, y_of(tick) + 4, f"{tick}×", "end")]
    for place, (label, colour, points) in enumerate(series):
        path = " ".join(f"{x_of(size)},{y_of(speedup)}" for size, speedup in points)
        svg.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="1.5"/>')
        svg += [f'<circle cx="{x_of(size)}" cy="{y_of(speedup)}" r="2" fill="{colour}"/>'
                for size, speedup in points]
        x = left + 175 * place
        svg += [rule(x, 44, x + 20, 44, colour, 3), text(x + 26, 48, label, "start")]
    return "\n".join([*svg, "</svg>\n"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", metavar="RUN.json", help="written by --benchmark_out")
    parser.add_argument("--plot", metavar="OUT.svg", help="also write the plot")
    arguments = parser.parse_args()
    contexts, rows = load(arguments.runs)
    print(markdown(contexts, rows))
    if arguments.plot:
        drawing = plot(rows)
        with open(arguments.plot, "w", encoding="utf-8") as file:
            file.write(drawing)


if __name__ == "__main__":
    main()
