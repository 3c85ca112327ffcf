"""Exact linear systems."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mat

from hwgen.exact.formula import ONE, Formula, Scalar, symbols_in
from hwgen.exact.numeric import sign_at


def vanishes(value: Scalar) -> bool:
    """Zero, also where only a relation between irrationals makes it so."""
    return not value if isinstance(value, fmpq) else not symbols_in(value) and sign_at(value) == 0


def eliminate(rows: Sequence[Sequence[Scalar]], columns: int) -> tuple[list[list[Scalar]], list[int]]:
    """Reduced row echelon form over the first `columns` columns, and those that hold a pivot."""
    matrix = [list(row) for row in rows]
    pivots: list[int] = []
    for column in range(columns):
        top = len(pivots)
        usable = [index for index in range(top, len(matrix)) if matrix[index][column]]
        # A plain number as the pivot keeps formulas small.
        chosen = next((index for index in usable if isinstance(matrix[index][column], fmpq)), None)
        if chosen is None:
            chosen = next((index for index in usable if not vanishes(matrix[index][column])), None)
        if chosen is None:
            continue
        matrix[top], matrix[chosen] = matrix[chosen], matrix[top]
        pivot_row = matrix[top]
        scale = ONE / pivot_row[column]
        entries = [(place, value * scale) for place, value in enumerate(pivot_row) if value]
        for place, value in entries:
            pivot_row[place] = value
        for row in matrix:
            if row is not pivot_row and (factor := row[column]):
                for place, value in entries:
                    row[place] -= factor * value
        pivots.append(column)
    return matrix, pivots


def independent(rows: Sequence[Sequence[Scalar]], columns: int) -> list[Sequence[Scalar]]:
    """Each row that says something about the first `columns` columns that the rows before it do not."""
    transposed: Any = [list(column) for column in islice(zip(*rows, strict=True), columns)]
    if not transposed or any(Formula in map(type, column) for column in transposed):
        return [rows[index] for index in eliminate(transposed, len(rows))[1]]
    reduced, rank = fmpq_mat(transposed).rref()
    found, place = [], 0
    for line in range(rank):
        while not reduced[line, place]:
            place += 1
        found.append(rows[place])
    return found


def solve_homogeneous(rows: Sequence[Sequence[Scalar]], unknowns: int) -> list[Scalar] | None:
    """The one solution of rows . (unknowns, 1) = 0, or None if there is none or there are many."""
    if len(rows) == unknowns > 0 and not any(Formula in map(type, row) for row in rows):
        entries: Any = rows
        reduced, _ = fmpq_mat(entries).rref()
        return [-reduced[index, unknowns] for index in range(unknowns)] if reduced[unknowns - 1, unknowns - 1] else None
    matrix, pivots = eliminate(rows, unknowns)
    if len(pivots) < unknowns or not all(vanishes(row[-1]) for row in matrix[unknowns:]):
        return None
    return [-row[-1] for row in matrix[:unknowns]]
