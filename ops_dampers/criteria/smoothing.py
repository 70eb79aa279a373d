"""One smooth stand-in for the worst of many peaks, after Lavan and Amir's equation 6."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Engine, Response, Samples

_NEGLIGIBLE = 1e-9


def time_norms(ratios: Array, power: float) -> tuple[Array, Indices, Indices, Array]:
    """Each column's (mean of |ratio|^power)^(1/power).

    Then the steps and columns of the samples that it depends on, and its derivative by each.
    """
    sizes = np.abs(ratios)
    peaks = sizes.max(axis=0)
    steps, columns = np.nonzero(sizes > peaks * _NEGLIGIBLE ** (1 / power))
    terms = (sizes[steps, columns] / peaks[columns]) ** power
    sums = np.bincount(columns, terms, len(peaks))
    norms = peaks * (sums / len(ratios)) ** (1 / power)
    return norms, steps, columns, norms[columns] * terms / sums[columns] / ratios[steps, columns]


def aggregate(norms: Array, power: float) -> tuple[float, Array]:
    """Σ norm^(power + 1) / Σ norm^power, and its derivative by each norm."""
    shares = (norms / norms.max()) ** power
    shares /= shares.sum()
    value = float(shares @ norms)
    shares[shares < _NEGLIGIBLE] = 0
    return value, shares * (power + 1 - power * value / np.where(shares > 0, norms, 1))


def smooth_ratio(engine: Engine, responses: Sequence[Response], weights: Peaks, power: float) -> tuple[float, Array]:
    """The aggregate of the mean norms of the responses times `weights`, and its gradient by size."""
    found = [{name: time_norms(each.history(name) * by, power) for name, by in weights.items()} for each in responses]
    value, shares = aggregate(
        np.mean([np.concatenate([each[name][0] for name in weights]) for each in found], 0), power
    )
    split = dict(zip(weights, np.split(shares, np.cumsum([len(by) for by in weights.values()])), strict=False))
    gradient = np.zeros(len(responses[0].sizes))
    for response, norms in zip(responses, found, strict=True):
        samples, slopes = [], []
        for name, (_, steps, channels, slope) in norms.items():
            slope = slope * (weights[name] * split[name])[channels]
            if (kept := slope != 0).any():
                samples.append(Samples(response, name, steps[kept], channels[kept]))
                slopes.append(slope[kept])
        gradient += engine.gradient(samples, slopes) if samples else 0.0
    return value, gradient / len(responses)
