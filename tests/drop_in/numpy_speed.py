"""Times NumPy's A @ B with and without the drop-in BLAS, in two processes that take turns.

usage: numpy_speed.py DROP-IN.so [SIZE]
"""
import os
import statistics
import subprocess
import sys
import time

ROUNDS = 7

# Multiplies once for each line that it reads, and answers with the seconds and the error.
WORKER = """
import sys, time, numpy as np
n, random = int(sys.argv[1]), np.random.default_rng(1)
A, B, x = random.uniform(-1, 1, (n, n)), random.uniform(-1, 1, (n, n)), random.uniform(-1, 1, n)
expected = A @ (B @ x)
for _ in sys.stdin:
    start = time.perf_counter()
    C = A @ B
    seconds = time.perf_counter() - start
    print(seconds, np.abs(C @ x - expected).max() / np.abs(expected).max(), flush=True)
    del C
"""


def start(size, threads, **environment):
    return subprocess.Popen([sys.executable, "-c", WORKER, size], text=True, bufsize=1,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            env=dict(os.environ, OPENBLAS_NUM_THREADS=str(threads), **environment))


def take_turn(worker):
    time.sleep(0.2)  # the other's idle threads still spin
    worker.stdin.write("\n")
    seconds, error = map(float, worker.stdout.readline().split())
    assert error < 1e-12, error
    return seconds


def compare(library, size, threads):
    # OpenBLAS then prints which of its kernels it runs.
    with start(size, threads, OPENBLAS_VERBOSE="2") as plain, \
            start(size, threads, LD_PRELOAD=library) as fast:
        first, *rounds = [(take_turn(plain), take_turn(fast)) for _ in range(1 + ROUNDS)]
    ratios = [theirs / ours for theirs, ours in rounds]
    theirs, ours = map(statistics.median, zip(*rounds))
    print(f"n = {size}, threads = {threads}: {theirs:.3f} s plain, {ours:.3f} s with symblock, "
          f"{statistics.median(ratios):.2f}x (from {min(ratios):.2f} to {max(ratios):.2f}; "
          f"first call {first[0] / first[1]:.2f})", flush=True)


def main(library, size="4096"):
    for threads in sorted({1, len(os.sched_getaffinity(0))}):
        compare(library, size, threads)


if __name__ == "__main__":
    main(*sys.argv[1:])
