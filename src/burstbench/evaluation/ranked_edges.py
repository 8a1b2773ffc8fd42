"""Reading the edges that an inference method has scored."""

import numpy as np
import pandas as pd

from burstbench.errors import InputError, some
from burstbench.networks.edge_columns import (
    IMPORTANCE,
    REGULATOR,
    TARGET,
    UNNAMED,
    WEIGHT,
    columns_by_position,
    named_columns,
)
from burstbench.networks.matrices import adjacency_matrix, read_inter
from burstbench.tables.header import Header
from burstbench.tables.labelled import Labelled
from burstbench.tables.read import read_table
from burstbench.tables.text import FilePath, suffix_of

_SCORE = (*IMPORTANCE, *WEIGHT, "confidence", "probability", "correlation", "corr", "cor", UNNAMED)


def read_ranked_edges(path: FilePath | pd.DataFrame) -> pd.DataFrame:
    """Read a method's edges as a DataFrame of `regulator`, `target` and `score`.

    The file is a table of edges, with or without a header, a labelled matrix of regulators x
    targets, or the .npy matrix of Harissa or CARDAMOM. The rows stay as they are in the file.
    """
    if not isinstance(path, pd.DataFrame) and suffix_of(path) == ".npy":
        rows, columns, inter = read_inter(path)
        return _from_matrix(Labelled(rows, columns[1:], inter[:, 1:]))
    table = read_table(path)
    if matrix := adjacency_matrix(table):
        return _from_matrix(matrix)
    header = named_columns(table) or columns_by_position(table)
    body = header.body
    return pd.DataFrame(
        {
            "regulator": body.names(header.columns(REGULATOR)[0], "regulator"),
            "target": body.names(header.columns(TARGET)[0], "target"),
            "score": body.numbers(_score_column(header), "score"),
        }
    )


def _score_column(header: Header) -> int:
    """Any other column is refused, as it may be a rank or a p-value, where less is better."""
    column = header.column(_SCORE)
    if column is None:
        raise InputError(
            f"{header.body.source} has no scores among its columns {some(header.labels)}. Add or "
            "name a column `score`, in which a larger absolute value is a likelier edge."
        )
    return column


def _from_matrix(matrix: Labelled) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "regulator": np.repeat(matrix.rows, len(matrix.columns)),
            "target": np.tile(matrix.columns, len(matrix.rows)),
            "score": matrix.values.ravel(),
        }
    )
