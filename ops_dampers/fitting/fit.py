"""Least-squares fits of the fractional model to storage and loss stiffness."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from ops_dampers.arrays import Array
from ops_dampers.devices.fractional_model import Constants
from ops_dampers.errors import InputError, suggest
from ops_dampers.fitting.data import Point, read_tests

# For each of k, c, alpha, b and beta: the unknown that sets it, or its fixed value as text.
MODELS: dict[str, tuple[int | str, ...]] = {
    "five-parameter": (0, 1, 2, 3, 4),
    "four-parameter": (0, 1, 2, 3, 2),
    "kelvin": (0, 1, "1", "0", "1"),
    "maxwell": ("0", 0, "1", 1, "1"),
}
_NOISE = 2e-3
"""The least error that test data are credited with."""


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """A fractional model that has been fitted to a damper's tests.

    Its complex stiffness is (k + c (iω)^alpha) / (1 + b (iω)^beta), in the data's units and with ω in rad/s.

    Attributes
    ----------
    model
        The name of the model that was fitted, such as ``four-parameter``.
    k, c, alpha, b, beta
        The constants, which `Fractional` takes under the same names.
    error, max_error
        The root mean square and the largest of the errors in the complex stiffness, each over the measured value.
    band, points
        The lowest and highest frequency tested, in Hz; and each test's frequency, storage stiffness and loss stiffness.
    warnings
        Reasons to doubt the fit, such as a constant that the data don't determine.
    """

    model: str
    k: float
    c: float
    alpha: float
    b: float
    beta: float
    error: float
    max_error: float
    band: tuple[float, float]
    points: tuple[Point, ...]
    warnings: tuple[str, ...]

    @property
    def constants(self) -> Constants:
        return Constants(self.k, self.c, self.alpha, self.b, self.beta)


class Misfit:
    """Relative errors, in unknowns that are scaled by a middle frequency and stiffness so as to be near 1."""

    def __init__(self, points: Sequence[Point], model: str) -> None:
        hertz, storage, loss = np.transpose(points)
        self._omega = float(2 * np.pi * np.exp(np.log(hertz).mean()))
        self._stiffness = float(np.exp(np.log(np.hypot(storage, loss)).mean()))
        self._s, self._data = 2j * np.pi * hertz / self._omega, (storage + 1j * loss) / self._stiffness
        roles = MODELS[model]
        self.spread = np.array([[role == n for n in range(5) if n in roles] for role in roles], dtype=float)
        self._fixed = np.array([float(role) if isinstance(role, str) else 0.0 for role in roles])

    def _scaled(self, x: Array) -> Constants:
        return Constants(*(self.spread @ x + self._fixed).tolist())

    def constants(self, x: Array) -> Constants:
        k, c, alpha, b, beta = self._scaled(np.where(x > 1e-9, x, 0.0))
        return Constants(
            k * self._stiffness, c * self._stiffness / self._omega**alpha, alpha, b / self._omega**beta, beta
        )

    def errors(self, x: Array) -> Array:
        relative = (self._scaled(x).at(self._s) - self._data) / np.abs(self._data)
        return np.append(relative.real, relative.imag)

    def jacobian(self, x: Array) -> Array:
        relative = self._scaled(x).derivatives(self._s) @ self.spread / np.abs(self._data)[:, None]
        return np.vstack([relative.real, relative.imag])


def fit_files(paths: Sequence[Path], model: str) -> Fitted:
    points: list[Point] = []
    units: dict[str, str] = {}
    for path in paths:
        found, stated = read_tests(path)
        points += found
        for column, unit in stated.items():
            if units.setdefault(column, unit) != unit:
                raise InputError(
                    f"gives {column} in {unit}, but an earlier file in {units[column]}; convert one", file=str(path)
                )
    return fit_points(sorted(points), model)


def fit_points(points: Sequence[Point], model: str) -> Fitted:
    if (model := model.strip().lower()) not in MODELS:
        raise InputError(f"'{model}' is not a model; {suggest(model, MODELS)}", "model")
    hertz = np.sort([point.frequency for point in points])
    unknowns = len({role for role in MODELS[model] if isinstance(role, int)})
    if (tested := len(hertz) and 1 + int((np.diff(np.log(hertz)) > 0.02).sum())) < (needed := unknowns // 2 + 1):
        raise InputError(
            f"too few test frequencies: the {model} model needs at least {needed}, but the data have {tested}; add "
            "tests, or choose a simpler model"
        )
    misfit = Misfit(points, model)
    first = misfit.spread.argmax(axis=0)
    lower, upper = np.array([0, 1e-8, 0.01, 0, 0.01])[first], np.array([np.inf, np.inf, 1, np.inf, 1])[first]
    starts = {
        tuple(np.array([0.3, 1 + b, alpha, b, beta])[first])
        for alpha, b, beta in product((0.4, 0.9), (0.1, 2), (0.3, 0.8))
    }
    tight = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-13)
    fits = [least_squares(misfit.errors, start, misfit.jacobian, (lower, upper), **tight) for start in sorted(starts)]
    best = min(fits, key=lambda fit: fit.cost)
    constants, errors = misfit.constants(best.x), np.hypot(*best.fun.reshape(2, -1))
    noise = max(_NOISE, np.sqrt(2 * best.cost / (len(best.fun) - unknowns)))
    spreads = noise * np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac + 1e-14 * np.eye(unknowns))))
    loose = [Constants._fields[first[n]] for n in np.flatnonzero(spreads > 0.25 * np.maximum(best.x, 0.2))]
    band = float(hertz[0]), float(hertz[-1])
    return Fitted(
        model=model,
        **constants._asdict(),
        error=float(np.sqrt(np.mean(errors**2))),
        max_error=float(errors.max()),
        band=band,
        points=tuple(points),
        warnings=tuple(_doubts(constants, band, loose, errors.max())),
    )


def _doubts(constants: Constants, band: tuple[float, float], loose: list[str], worst: float) -> Iterator[str]:
    if loose:
        yield (
            f"The data don't determine {', '.join(loose)}: other values fit as well, so trust the model only from "
            f"{band[0]:.3g} to {band[1]:.3g} Hz. Test more frequencies, or fit a simpler model."
        )
    if active := constants.active_range(band):
        where = (
            f"below {active[1]:.3g}"
            if not active[0]
            else f"above {active[0]:.3g}"
            if active[1] == np.inf
            else f"from {active[0]:.3g} to {active[1]:.3g}"
        )
        yield f"The model is not passive: its loss stiffness is negative {where} Hz. Designs use a passive network."
    if worst > 0.1:
        yield f"The fit misses a test by {worst:.0%}; check the data against the plot."
