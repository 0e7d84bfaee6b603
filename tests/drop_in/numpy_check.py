"""Unmodified NumPy reaches the drop-in BLAS and gets right answers.

usage: numpy_check.py DROP-IN.so
"""
import os
import subprocess
import sys

import numpy as np


def multiply():
    np.seterr(all="raise")
    random = np.random.default_rng(1)
    for dtype in np.float64, np.float32:
        a, b = (random.uniform(-1, 1, (2001, 2001)).astype(dtype) for _ in range(2))
        x = random.uniform(-1, 1, 2001)
        for left, right in (a, b), (a.T, b), (a, b.T), (a.T, b.T):
            error = np.abs((left @ right) @ x - left @ (right @ x)).max()
            assert error < 1e5 * np.finfo(dtype).eps, error
        a[5, 7] = np.nan
        assert (np.isnan(a @ b).any(axis=1) == (np.arange(2001) == 5)).all()
        assert np.allclose(b @ np.linalg.solve(b, x), x)


def main(library):
    environment = dict(os.environ, LD_PRELOAD=library, SYMBLOCK_VERBOSE="1")
    child = subprocess.run([sys.executable, __file__], env=environment, stderr=subprocess.PIPE,
                           text=True, check=False)
    print(child.stderr, end="")
    assert child.returncode == 0
    assert child.stderr.count("took cblas_dgemm") >= 4 and child.stderr.count("took cblas_sgemm") >= 4
    print(f"NumPy {np.__version__} passed")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) > 1 else multiply()
