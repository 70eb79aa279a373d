"""The spectrum of a motion, from those of its horizontal components."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import kernel
from ops_dampers.errors import InputError
from ops_dampers.motions.record import MAX_POINTS, Motion, in_si
from ops_dampers.motions.scaling.target import Target
from ops_dampers.motions.spectra import PER_PERIOD, pseudo_accelerations
from ops_dampers.units import ANGULAR, GRAVITY

_MOST_SUBSTEPS = 10
"""A period under four steps of a record follows the ground, whose peaks are at the samples."""


def horizontal(motion: Motion) -> list[tuple[Array, float]]:
    """The scaled values in g, and the step, of each component that moves the ground sideways."""
    found = [
        (in_si(record) * scale / GRAVITY, record.dt)
        for record, scale in zip(motion.records, motion.scales, strict=True)
        if record.units != ANGULAR and record.pga
    ]
    if not found:
        raise InputError(f"{motion.records[0].name} has no horizontal motion to scale; remove it", "records")
    return found


def measured(motion: Motion, periods: Array, target: Target) -> Array:
    """By the target's measure and at its damping, in g. By any measure, that of one component is its own."""
    components = horizontal(motion)
    if target.measure == "geomean" and target.match != "suite":  # stored studies' factors rest on `Record.spectrum`
        spectra = [pseudo_accelerations(values, dt, periods, target.damping) for values, dt in components]
        return np.exp(np.log(spectra).mean(axis=0))
    first, second, resultant = oscillator_peaks(*_on_one_axis(components), periods, target.damping)
    if len(components) == 1 or target.measure == "rotd100":
        return resultant
    return np.hypot(first, second) if target.measure == "srss" else np.sqrt(first * second)


def _on_one_axis(components: list[tuple[Array, float]]) -> tuple[Array, float]:
    """Shape (points, 2), at the finer step."""
    dt = min(step for _, step in components)
    points = round(max((len(values) - 1) * step for values, step in components) / dt) + 1
    ground = np.zeros((min(points, MAX_POINTS), 2))
    for k, (values, step) in enumerate(components[:2]):
        position = np.round(np.arange(len(ground)) * (dt / step), 8)
        ground[:, k] = np.interp(position, np.arange(len(values)), values, right=0.0)
    return ground, dt


def oscillator_peaks(ground: Array, dt: float, periods: Array, ratio: float) -> Array:
    """Shape (3, periods): the pseudo-acceleration along each of two components, and in the worst direction.

    The ground is straight between samples, as in the analyses, and each step is exact. The largest peak over all
    directions is the longest that the vector of the two displacements gets, so no angles are tried.
    """
    peaks = np.empty((3, len(periods)))
    substeps = np.clip(np.ceil(PER_PERIOD * dt / periods), 1, _MOST_SUBSTEPS).astype(int)
    for count in np.unique(substeps).tolist():
        own, step = periods[substeps == count], dt / count
        omega = 2 * np.pi / own
        pole = omega * (-ratio + 1j * np.sqrt(1 - ratio**2))
        late = (np.expm1(pole * step) - pole * step) / (pole**2 * step)
        early = np.expm1(pole * step) / pole - late
        terms = np.array([np.exp(pole * step), early, late])
        calm = np.zeros((int(min(own.max() / dt, 10 * len(ground))) + 2, 2))  # it can peak after the end
        squares = _largest_squares(np.vstack([ground, calm]), count, terms.real.copy(), terms.imag.copy())
        peaks[:, substeps == count] = np.sqrt(squares) * omega**2 / pole.imag
    return peaks


@kernel
def _largest_squares(ground: Array, substeps: int, real: Array, imaginary: Array) -> Array:
    """Step z ← decay z + early a₀ + late a₁, whose imaginary part is the displacement times the damped frequency.

    The rows of `real` and `imaginary` are those three terms. Periods lie side by side, so that they fill vector lanes.
    """
    count = real.shape[1]
    states, largest = np.zeros((4, count)), np.zeros((3, count))
    for n in range(len(ground) - 1):
        x_rise, y_rise = (ground[n + 1, 0] - ground[n, 0]) / substeps, (ground[n + 1, 1] - ground[n, 1]) / substeps
        for part in range(substeps):
            x0, y0 = ground[n, 0] + part * x_rise, ground[n, 1] + part * y_rise
            x1, y1 = x0 + x_rise, y0 + y_rise
            for p in range(count):
                cos, sin = real[0, p], imaginary[0, p]
                x = sin * states[0, p] + cos * states[1, p] + imaginary[1, p] * x0 + imaginary[2, p] * x1
                y = sin * states[2, p] + cos * states[3, p] + imaginary[1, p] * y0 + imaginary[2, p] * y1
                states[0, p] = cos * states[0, p] - sin * states[1, p] + real[1, p] * x0 + real[2, p] * x1
                states[2, p] = cos * states[2, p] - sin * states[3, p] + real[1, p] * y0 + real[2, p] * y1
                states[1, p], states[3, p] = x, y
                largest[0, p] = max(largest[0, p], x * x)
                largest[1, p] = max(largest[1, p], y * y)
                largest[2, p] = max(largest[2, p], x * x + y * y)
    return largest
