#!/usr/bin/env python3
"""Prints the table of docs/limits.md: what ten times the input costs `symblock emit`."""
import os
import subprocess
import sys
import tempfile

SQUARES = "size n\nin A[n, n], B[n, n]\n"


def updates(count):
    return SQUARES + "inout X[n, n]\n" + "X = A * X + B\n" * count


def outputs(count):
    return SQUARES + "".join(f"out C{i}[n, n]\nC{i} = A + {i + 2} * B\n" for i in range(count))


def blocks(count):
    rows = [[f"A{i}_{j}" for j in range(count // 10)] for i in range(10)]
    operands = "".join(f"in {name}[b, b]\n" for row in rows for name in row)
    literal = ";\n".join(", ".join(row) for row in rows)
    return f"size b, n\n{operands}in B[{count // 10} * b, n]\nout C[10 * b, n]\nC = [{literal}] * B\n"


def kernels(count):
    return "".join(f"kernel k{i}\n{SQUARES}out C[n, n]\nC = A * B\n" for i in range(count))


def unused_lets(kilobytes):
    lets = "".join(f"let T{i:07} = A * B + {i:07} * A'     \n" for i in range(kilobytes * 25))
    return SQUARES + lets + "out C[n, n]\nC = A * B\n"


def literal(count, entry):
    side = round(count**0.5)
    rows = ";\n".join(", ".join(entry(i, j) for j in range(side)) for i in range(side))
    return f"scalar a\nin v[{side}]\nlet F = [{rows}]\n", side


def constant_factor(count):
    text, side = literal(count, lambda i, j: f"{i + 1}.{j + 1}")
    return f"{text}inout P[{side}, {side}] symmetric\nP = F * P * F'\n"


def constant_triangle(count):
    text, side = literal(count, lambda i, j: f"{i + 1}.{j + 1}" if j <= i else "0")
    return f"{text}out x[{side}]\nx = F \\ v\n"


def expressions(count):
    text, side = literal(count, lambda i, j: f"v[{i}] * a + {j + 1}")
    return f"{text}out x[{side}]\nx = F * v\n"


CASES = [
    ("statements `X = A * X + B`", updates, 10),
    ("outputs, each a sum", outputs, 10),
    ("blocks in a factor", blocks, 10),
    ("constants in `F` of `F * P * F'`", constant_factor, 160),
    ("constants and zeros in `L` of `L \\ v`", constant_triangle, 160),
    ("different expressions in a factor", expressions, 160),
    ("kernels, each a product", kernels, 10),
    ("kB of unused `let`s", unused_lets, 30),
]


def measure(command, text):
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/input.sb", "w", encoding="utf-8") as file:
            file.write(text)
        child = subprocess.Popen([command, "emit", file.name, "-o", f"{folder}/input.c"],
                                 env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
        _, status, used = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit("emit failed")
    return f"{used.ru_utime + used.ru_stime:.2f} s, {used.ru_maxrss // 1024} MB"


def main():
    command = sys.argv[1] if len(sys.argv) > 1 else "build/bin/symblock"
    print("| input | 1× | 10× | 100× |\n|---|---|---|---|")
    for name, write, count in CASES:
        cells = [measure(command, write(count * factor)) for factor in (1, 10, 100)]
        print(f"| {count} {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
