"""What the numbers themselves show of a table: which column is time, which way a series runs, and what it is."""

import re
from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError

_PERIOD = re.compile(r"\W*(per[ií]od\w*|tn\b|natural\s+period|周期)", re.IGNORECASE)
_FREQUENCY = re.compile(r"\W*(fre[qc]\w*|f\b|hz\b|omega)", re.IGNORECASE)
_SPECTRAL = re.compile(r"spe[ck]tr|pseudo|(?<![a-z])(p?s_?[adve]|rotd\d+)(?![a-z])", re.IGNORECASE)
_FOURIER = re.compile(r"fourier|(?<![a-z])(fas|fft|psd)(?![a-z])|power\s+spec", re.IGNORECASE)


def counts_up(column: Array) -> bool:
    """Loose on purpose: faulty time must be refused as time, not analysed as acceleration."""
    steps = np.diff(column)
    usual = np.median(steps)
    return bool(usual > 0 and (np.mean(steps > 0) > 0.9 or np.mean(np.isclose(steps, usual, rtol=0.01)) > 0.6))


def runs_along_rows(grid: Array) -> bool | None:
    """Neighbours in time are alike, so the series runs the way in which values change least. None if unclear."""
    along = np.mean(np.diff(grid.ravel()) ** 2)
    down = np.mean(np.diff(grid, axis=0) ** 2)
    # Near-identical columns also change little along a row, but jump from one row to the next.
    between = np.mean((grid[1:, 0] - grid[:-1, -1]) ** 2)
    if max(along, between) < 0.7 * down:
        return True
    return False if down < 0.8 * along else None


def is_integral(first: Array, second: Array) -> bool:
    """Whether `second` is the velocity of `first`, in any unit. It is smoother, as more of a sine wave is not."""
    first, second = first[: len(second)], second[: len(first)]
    slope, middle = np.diff(second), first[1:] + first[:-1]
    if len(slope) < 20 or not (slope.std() and middle.std()):
        return False
    follows = max(np.corrcoef(slope, each)[0, 1] for each in (middle, first[1:], first[:-1])) > 0.97
    return bool(follows and slope.std() / second.std() < 0.9 * np.diff(first).std() / first.std())


def check_is_history(grid: Array, headings: Sequence[str], above: Sequence[str], timed: bool) -> None:
    """Refuse a spectrum. A title alone proves nothing, as a history may be matched to one; but a history changes sign.

    `timed` says whether a heading calls the first column time.
    """
    text, positive = "\n".join(above), bool((grid >= 0).all())
    across = grid.shape[1] > 1 and not timed
    steps = np.diff(grid[:, 0])
    ordered = across and bool((steps > 0).all() or (steps < 0).all())
    if (ordered and _FREQUENCY.match(headings[0])) or (positive and _FOURIER.search(text)):
        what = "a response spectrum" if _SPECTRAL.search(text) and not _FOURIER.search(text) else "a Fourier spectrum"
    elif (ordered and _PERIOD.match(headings[0])) or (positive and _SPECTRAL.search(text)):
        what = "a response spectrum"
    elif ordered and len(grid) >= 10 and (grid[:, 1] > 0).all() and grid[:, 1].max() > 2 * grid[:, 1].min():
        raise InputError(
            "never changes sign, so it is taken for a spectrum, not a history; give a spectrum as records.target, or "
            "head the first column 'time' if it is a history"
        )
    else:
        return
    raise InputError(
        f"holds {what}, not a history of acceleration; give a ground motion, and any spectrum to scale it to as "
        "records.target"
    )
