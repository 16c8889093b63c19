"""Matrix products at the speed of numpy's own BLAS, also where another has taken its place.

The QGIS desktop on Linux loads GSL, whose plain `cblas_dgemm` then answers numpy's calls and takes eight times as
long. There, and only there, large products are handed to the routine that numpy was built with.
"""

from __future__ import annotations

import ctypes
import sys
from functools import cache
from typing import Callable

import numpy as np

from .arrays import Floats

_WORTH = 3000  # multiplications, from which on a matrix is worth a call of its own
_ROW_MAJOR, _AS_IS, _TRANSPOSED = 101, 111, 112  # CBLAS's codes


def product(left: Floats, right: Floats, out: Floats | None = None) -> Floats:
    """`left @ right` for matrices, or stacks of them. An `out` must share no memory with them."""
    gemm, (rows, inner), columns = displaced_gemm(), left.shape[-2:], right.shape[-1]
    if gemm is None or columns < 2 or rows * inner * columns < _WORTH:
        return np.matmul(left, right, out=out)
    shape = (*left.shape[:-1], columns)
    out = np.empty(shape) if out is None else out
    fitting = left.ndim <= 3 and right.shape == (*left.shape[:-2], inner, columns) and out.shape == shape
    if not (fitting and (a := _layout(left)) and (b := _layout(right)) and (c := _layout(out)) and c[0] == _AS_IS):
        return np.matmul(left, right, out=out)
    for one, other, target in zip(*map(_addresses, (left, right, out))):
        gemm(_ROW_MAJOR, a[0], b[0], rows, columns, inner, 1.0, one, a[1], other, b[1], 0.0, target, c[1])
    return out


@cache
def displaced_gemm() -> Callable[..., None] | None:
    """None where numpy's calls reach it anyway."""
    library = getattr(sys.modules.get("numpy.linalg._umath_linalg"), "__file__", None)
    if sys.platform != "linux" or library is None:
        return None
    try:
        own, first = ctypes.CDLL(library).cblas_dgemm, ctypes.CDLL(None).cblas_dgemm
    except (OSError, AttributeError):
        return None
    if ctypes.cast(own, ctypes.c_void_p).value == ctypes.cast(first, ctypes.c_void_p).value:
        return None
    whole, real, address = ctypes.c_long, ctypes.c_double, ctypes.c_void_p  # a long suits a BLAS of 32 or 64 bits
    own.argtypes = [*[whole] * 6, real, address, whole, address, whole, real, address, whole]
    own.restype = None
    return own


def _layout(matrices: Floats) -> tuple[int, int] | None:
    """Whether they lie by rows or by columns, and the step from one to the next. None for what BLAS cannot take."""
    (rows, columns), (down, across) = matrices.shape[-2:], matrices.strides[-2:]
    if matrices.dtype != np.float64 or not matrices.flags.aligned or min(rows, columns) < 2:
        return None
    if across == 8 and down >= 8 * columns:
        return _AS_IS, down // 8
    return (_TRANSPOSED, across // 8) if down == 8 and across >= 8 * rows else None


def _addresses(matrices: Floats) -> list[int]:
    start = matrices.__array_interface__["data"][0]
    return [start] if matrices.ndim == 2 else [start + place * matrices.strides[0] for place in range(len(matrices))]
