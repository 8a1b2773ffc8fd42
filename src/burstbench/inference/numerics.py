"""Arithmetic that several methods share, with NumPy alone."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

BLOCK = 256  # fixed, so that rounding does not depend on the number of threads


def map_threads(function: Callable[[Any], Any], items: Iterable[Any], threads: int) -> list[Any]:
    if threads == 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def varies(values: np.ndarray) -> np.ndarray:
    """Which columns are not constant. A variance would not do, as it rounds to more than 0."""
    return values.max(axis=0) > values.min(axis=0)


def ranks(values: np.ndarray, threads: int) -> np.ndarray:
    """The ranks within each column, with their mean for ties."""

    def rank(column: np.ndarray) -> np.ndarray:
        _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        return (np.cumsum(counts) - (counts - 1) / 2)[codes]

    return np.array(map_threads(rank, values.T, threads)).T


def unit_columns(values: np.ndarray) -> np.ndarray:
    """Columns centred and scaled to length 1, or 0 if they are constant."""
    centred = values - values.mean(axis=0)
    centred /= np.where(varies(values), np.linalg.norm(centred, axis=0), np.inf)
    return centred


def correlation(values: np.ndarray, rows: np.ndarray, threads: int) -> np.ndarray:
    """Pearson correlation of the columns `rows` with all columns; 0 for a constant one."""
    unit = unit_columns(values)
    result = np.empty((rows.size, values.shape[1]))

    def fill(start: int) -> None:
        block = slice(start, start + BLOCK)
        result[block] = np.clip(unit[:, rows[block]].T @ unit, -1, 1)

    map_threads(fill, range(0, rows.size, BLOCK), threads)
    # The two directions of a pair must tie exactly, or rounding would choose between them.
    for index, column in enumerate(rows):
        result[index + 1 :, column] = result[index, rows[index + 1 :]]
    return result


def partial_spearman(values: np.ndarray, threads: int) -> np.ndarray:
    """Rank correlation of each two columns given all others; 0 for a constant one."""
    kept = np.flatnonzero(varies(values))
    result = np.zeros((values.shape[1], values.shape[1]))
    if kept.size:
        plain = correlation(ranks(values[:, kept], threads), np.arange(kept.size), threads)
        precision = np.linalg.pinv(plain, rtol=1e-10, hermitian=True)
        scale = np.sqrt(np.diag(precision))
        partial = -(precision + precision.T) / 2 / np.outer(scale, scale)
        result[np.ix_(kept, kept)] = np.clip(partial, -1, 1)
    return result
