"""A matrix of numbers with a name for each row and column."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from burstbench.tables.header import SEARCHED_ROWS
from burstbench.tables.table import Cells, Table


class Labelled(NamedTuple):
    rows: Cells
    columns: Cells
    values: NDArray[np.float64]


def labelled_matrix(table: Table, row: str, column: str, *, blank: float | None = None) -> Labelled:
    """Read the matrix below any title. `row` and `column` say what its labels name."""
    table = from_full_row(table)
    first, body = table.cells[0], table.rows(slice(1, None))
    if not len(body) or table.width < 2:
        raise table.error(0, f"expected the {column}s here, and one {row} on each row below.")
    # R writes no cell above the names of the rows.
    labels = first[:-1] if first[0] and not first[-1] else first[1:]
    heading = replace(table, cells=labels[:, None], lines=np.full(len(labels), table.lines[0]))
    return Labelled(
        distinct_names(body, row),
        distinct_names(heading, column),
        body.numbers(slice(1, None), "value", blank=blank),
    )


def from_full_row(table: Table) -> Table:
    """The table from its first row that is filled, but perhaps for a corner."""
    filled = (table.cells[:SEARCHED_ROWS] != "").sum(axis=1)
    return table.rows(slice(int(np.argmax(filled >= table.width - 1)), None))


def distinct_names(table: Table, what: str, column: int = 0) -> Cells:
    """The names in a column, none of which may recur."""
    names = table.names(column, what)
    if (repeated := pd.Index(names).duplicated()).any():
        row = int(repeated.argmax())
        raise table.error(row, f"the {what} {names[row]!r} recurs. Keep one, or rename one.")
    return names
