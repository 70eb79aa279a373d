"""Values that are given once, or storey by storey."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError

MAX_STOREYS = 300


def count_storeys(storeys: int | None, **values: object) -> int:
    """The number of storeys on which `storeys` and every list among `values` agree."""
    counts = {key: len(value) for key, value in values.items() if isinstance(value, Sequence)}
    if storeys is not None:
        counts = {"storeys": storeys, **counts}
    if not counts:
        raise InputError(f"is required when none of {', '.join(values)} is a list; add it", "storeys")
    first, count = next(iter(counts.items()))
    for key, other in counts.items():
        if other != count:
            raise InputError(
                f"has {other} values, but structure.{first} gives {count} storeys; give one value a storey",
                key,
            )
    if count > MAX_STOREYS:
        raise InputError(f"gives {count} storeys; at most {MAX_STOREYS} are supported", first)
    return count


def by_storey(value: float | Sequence[float], count: int) -> Array:
    return np.broadcast_to(np.asarray(value, dtype=float), count).copy()
