"""A passive network of springs and dashpots that stands for a fractional model over a band (a Prony series).

No constant of it is negative, so it is passive at every frequency, even where the model is not.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, nnls

from ops_dampers.arrays import Array
from ops_dampers.devices.fractional_model import Constants
from ops_dampers.devices.laws.linear import LinearLaw

_GOOD = 3e-3
_MOST_ARMS = 10


class Network(NamedTuple):
    """A network of springs and dashpots stands for a fractional material over a band of frequencies.

    `weights` are the spring, the dashpot, then the stiffness of an arm for each relaxation time in `times`.
    """

    times: Array
    weights: Array

    def law(self, braces: Array) -> LinearLaw:
        stiffness, damping, *springs = self.weights.tolist()
        arms = tuple((k, k * time) for k, time in zip(springs, self.times.tolist(), strict=True) if k)
        return LinearLaw(braces, stiffness, damping, arms)


class Band:
    """It fits networks to a material over a band of frequencies.

    Least squares over `band`, in Hz, with errors taken relative to the model `like`.
    """

    def __init__(self, band: tuple[float, float], like: Constants) -> None:
        self.s = 2j * np.pi * np.geomspace(*band, 80)
        self._scale = 1 / np.abs(like.at(self.s))

    def _real(self, values: np.ndarray) -> Array:
        scaled = values * self._scale[:, None]
        return np.vstack([scaled.real, scaled.imag])

    def _basis(self, times: Array) -> Array:
        turned = self.s[:, None] * times
        return self._real(np.column_stack([np.ones_like(self.s), self.s, turned / (1 + turned)]))

    def fit(self, model: Constants, times: Array) -> tuple[Network, Array]:
        """The best network with these relaxation times; and its errors, the real parts first."""
        basis, target = self._basis(times), self._real(model.at(self.s)[:, None])[:, 0]
        norms = np.linalg.norm(basis, axis=0)
        weights = nnls(basis / norms, target, maxiter=2000)[0]
        weights = np.where(weights > 1e-9 * weights.max(), weights / norms, 0.0)
        return Network(times, weights), basis @ weights - target

    def derivatives(self, model: Constants, network: Network) -> Array:
        """Of the weights of `fit` by the model's constants: shape (weights, 5)."""
        found, used = np.zeros((len(network.weights), 5)), network.weights > 0
        found[used] = np.linalg.lstsq(self._basis(network.times)[:, used], self._real(model.derivatives(self.s)))[0]
        return found


@lru_cache(maxsize=16)
def approximate(model: Constants, band: tuple[float, float]) -> tuple[Network, float]:
    """The network with the fewest arms that is within 0.3% over the band, or else the best; and its error."""
    fitter, ends = Band(band, model), -np.log(2 * np.pi * np.array(band))
    found = []
    for count in range(_MOST_ARMS + 1):
        logs = np.linspace(ends[0], ends[1], 2 * count + 1)[1::2]
        if count:
            logs = least_squares(lambda x: fitter.fit(model, np.exp(x))[1], logs, bounds=(ends[1] - 4, ends[0] + 4)).x
        network, errors = fitter.fit(model, np.exp(logs))
        found.append((network, float(np.hypot(*errors.reshape(2, -1)).max())))
        if found[-1][1] <= _GOOD:
            break
    least = min(error for _, error in found)
    return next(pair for pair in found if pair[1] <= max(1.05 * least, _GOOD))
