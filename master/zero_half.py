"""Zero-half cuts: add up rows whose limits sum to an odd number, halve, and round down.

Cover, yard-flow, link and reach rows may all take part, so these cuts see odd cycles that span shifts and classes.
The violation is half of `1 - slack of the rows - value of the routes whose sum is odd`; Gaussian elimination modulo 2
looks for sums that leave the largest of those out.

Source: SCIP's separator of these cuts, which goes back to Caprara and Fischetti.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from master.cuts import Cut
from master.rows import Matrix
from master.tolerances import RANK1_VIOLATION, ZERO
from pricing.arrays import NONE, Floats, Ints, Ints2
from pricing.compiling import kernel

_MOST_LOSS = 1 - 2 * RANK1_VIOLATION


class ZeroHalfParameters(NamedTuple):
    most_rows: int = 150  # In one sum. Longer sums make dense cuts, which slow both the LP and pricing.
    most_candidates: int = 5000
    most_words: int = 10**7  # In the table: beyond this, elimination takes longer than the LP.
    noise: float = 0.3  # Up to this share is taken off each loss, so that each round meets other sums.
    loss_per_row: float = 0.01  # Of two sums with a like loss, the shorter goes first.
    uses: int = 2  # A sum is passed over if most of its rows are in so many cuts of the round.


ZERO_HALF = ZeroHalfParameters()


def separate_zero_half(matrix: Matrix, weight: Floats, most: int) -> list[Cut]:
    slack = matrix.limit - np.bincount(matrix.row, matrix.coefficient * weight[matrix.column], len(matrix.limit))
    is_odd = (matrix.coefficient % 2 == 1) & (matrix.can_be_halved & (slack < _MOST_LOSS))[matrix.row]
    rows, row_of_entry = np.unique(matrix.row[is_odd], return_inverse=True)
    loose = np.flatnonzero(slack[rows] > ZERO)
    # A row's slack counts like a route that is odd in that row alone.
    loss = np.concatenate([weight, slack[rows[loose]]])
    noise = 1 - ZERO_HALF.noise * (np.arange(len(slack), len(slack) + len(loss)) ** 2 * math.tau % 1)
    by_loss = np.argsort(-loss * noise, kind="stable")
    column = np.argsort(by_loss)[np.concatenate([matrix.column[is_odd], len(weight) + np.arange(len(loose))])]
    if not 0 < len(rows) * (len(rows) + len(loss)) // 64 < ZERO_HALF.most_words:
        return []
    odd = _bit_table(np.concatenate([row_of_entry, loose]), column, len(rows), len(loss))
    summed = _bit_table(np.arange(len(rows)), np.arange(len(rows)), len(rows), len(rows))
    found, found_loss = (
        np.empty((ZERO_HALF.most_candidates, ZERO_HALF.most_rows), dtype=np.int64),
        np.empty(ZERO_HALF.most_candidates),
    )
    parity = matrix.limit[rows].astype(np.int64) & 1
    count = _eliminate(odd, summed, parity, np.ones(len(rows), dtype=np.int64), loss[by_loss], found, found_loss)

    size = (found[:count] != NONE).sum(axis=1)
    cuts: list[Cut] = []
    uses: Counter[int] = Counter()
    for candidate in np.argsort(found_loss[:count] + ZERO_HALF.loss_per_row * size, kind="stable").tolist():
        members = rows[found[candidate, : size[candidate]]].tolist()
        if len(cuts) == most:
            break
        if sum(uses[row] >= ZERO_HALF.uses for row in members) <= len(members) // 2:
            uses.update(members)
            cuts.append(_halved_sum([matrix.cut(row) for row in members]))
    return cuts


def _bit_table(row: Ints, column: Ints, rows: int, columns: int) -> Ints2:
    table = np.zeros((rows, (columns + 63) // 64), dtype=np.int64)
    np.bitwise_or.at(table, (row, column >> 6), np.left_shift(1, column & 63))
    return table


def _halved_sum(parts: list[Cut]) -> Cut:
    visits, moves = (
        _merged(term for part in parts for term in part.visits),
        _merged(t for part in parts for t in part.moves),
    )
    return Cut(sum(part.limit for part in parts) // 2, visits, moves, halved=True)


def _merged(terms: Iterable[Any]) -> tuple[Any, ...]:
    """With one term for those that count the same thing."""
    totals: dict[tuple[Any, ...], float] = defaultdict(float)
    for term in terms:
        at = term._fields.index("coefficient")
        totals[type(term), term[:at], term[at + 1 :]] += term.coefficient
    return tuple(kind(*before, total, *after) for (kind, before, after), total in totals.items() if total)


@kernel
def _eliminate(
    odd: Ints2, summed: Ints2, parity: Ints, size: Ints, loss: Floats, found: Ints2, found_loss: Floats
) -> int:
    """Clear the columns in turn, each with the smallest sum that has it, and note every violated sum on the way."""
    count = 0
    for column in range(len(loss)):
        pivot = NONE
        for row in range(len(size)):
            if (
                size[row]
                and (odd[row, column >> 6] >> (column & 63)) & 1
                and (pivot == NONE or size[row] < size[pivot])
            ):
                pivot = row
        if pivot == NONE:
            continue
        size[pivot] = 0
        for row in range(len(size)):
            if not (size[row] and (odd[row, column >> 6] >> (column & 63)) & 1):
                continue
            parity[row] ^= parity[pivot]
            total = 0.0
            for word in range(odd.shape[1]):
                bits = odd[row, word] = odd[row, word] ^ odd[pivot, word]
                while bits and total < _MOST_LOSS:
                    total += loss[64 * word + trailing_zeros(bits)]
                    bits &= bits - 1
            size[row] = 0
            for word in range(summed.shape[1]):
                bits = summed[row, word] = summed[row, word] ^ summed[pivot, word]
                while bits:
                    if size[row] < found.shape[1]:
                        found[count, size[row]] = 64 * word + trailing_zeros(bits)
                    size[row] += 1
                    bits &= bits - 1
            if parity[row] and total < _MOST_LOSS and size[row] <= found.shape[1] and count < len(found) - 1:
                for unused in range(size[row], found.shape[1]):
                    found[count, unused] = NONE
                found_loss[count] = total
                count += 1
    return count
