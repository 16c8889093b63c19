"""Products by numpy's own BLAS, in a process that has GSL's ahead of it as the QGIS desktop does."""

import ctypes.util
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from netadjust.adjust.products import displaced_gemm, product


def laid_out(random, shape):
    """Random numbers by rows, by columns, within a larger block, with gaps, backwards, or the same for all."""
    wide = random.normal(size=(*shape[:-2], 2 * shape[-2] + 3, 2 * shape[-1] + 3))
    rows, columns = shape[-2:]
    return [
        wide[..., :rows, :columns].copy(),
        np.swapaxes(np.swapaxes(wide, -1, -2).copy(), -1, -2)[..., 1 : rows + 1, 2 : columns + 2],
        wide[..., 2 : rows + 2, 1 : columns + 1],
        wide[..., : 2 * rows : 2, : 2 * columns : 2],
        wide[..., :rows, :columns][::-1],
        np.broadcast_to(wide[:1, ..., :columns] if len(shape) == 2 else wide[:1, :rows, :columns], shape),
    ][random.integers(6)]


def test_every_layout_gives_the_sum_of_products():
    random = np.random.default_rng(1)
    for _ in range(400):
        stack = [(), (1,), (3,)][random.integers(3)]
        rows, inner, columns = random.choice([0, 1, 2, 17, 40, 61], 3, p=[0.03, 0.07, 0.1, 0.2, 0.3, 0.3])
        left, right = laid_out(random, (*stack, rows, inner)), laid_out(random, (*stack, inner, columns))
        wanted = np.einsum("...ij,...jk->...ik", left, right)
        assert_allclose(product(left, right), wanted, atol=1e-12)
        room = np.full((*stack, rows + 2, columns + 2), np.nan)
        product(left, right, room[..., 1:-1, 1:-1])
        assert_allclose(room[..., 1:-1, 1:-1], wanted, atol=1e-12)
        assert np.isfinite(room).sum() == wanted.size


def test_shapes_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="mismatch"):
        product(np.ones((40, 50)), np.ones((40, 50)))


def test_the_same_where_another_blas_comes_first():
    gsl, blas = ctypes.util.find_library("gslcblas"), ctypes.CDLL(np.linalg._umath_linalg.__file__)
    if not (gsl and sys.platform == "linux" and hasattr(blas, "cblas_dgemm")):
        pytest.skip("No other BLAS can take the place of this numpy's.")
    assert displaced_gemm() is None
    subprocess.run([sys.executable, __file__], env={**os.environ, "LD_PRELOAD": gsl}, check=True)


if __name__ == "__main__":
    assert displaced_gemm() is not None
    test_every_layout_gives_the_sum_of_products()
    test_shapes_that_do_not_fit_are_refused()
