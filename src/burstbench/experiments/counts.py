"""The check that a matrix holds raw counts."""

from typing import Any

import numpy as np
from scipy import sparse

from burstbench.errors import InputError


def whole_counts(matrix: Any, user: str) -> Any:
    """`matrix` as integers, dense or CSR, unless it holds anything but counts."""
    matrix = sparse.csr_array(matrix) if sparse.issparse(matrix) else np.asarray(matrix)
    values = matrix.data if sparse.issparse(matrix) else matrix
    whole = values.dtype.kind in "iu" or (
        values.dtype.kind == "f" and np.isfinite(values).all() and not (values % 1).any()
    )
    if not whole or (values < 0).any():
        raise InputError(
            f"{user} needs raw counts, but some values are fractional, negative, missing or text. "
            "Give the matrix from before normalisation."
        )
    return matrix if values.dtype.kind == "i" else matrix.astype(np.int64)
