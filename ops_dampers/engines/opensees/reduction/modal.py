"""Modal damping that gives the ratios asked for.

OpenSees takes its eigenvectors to be orthonormal in the mass, and to be modes. Its dense solver's aren't normalised
unless the mass matrix is diagonal, nor orthogonal where two periods coincide, and ARPACK needs masses to spare.
So the eigenvectors are measured first, and the command is made to suit them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.linear_model import MASSLESS
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.handlers import is_exact
from ops_dampers.engines.opensees.invariants import Gaps
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import STATIC, Command, Model, replay
from ops_dampers.engines.opensees.reduction.probe import unstable
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import CheckFailure, InputError

DENSE = "-fullGenLapack"
DENSE_LIMIT = 1000
"""The most equations for which OpenSees' dense solver is used, unless the script uses it."""
_ORTHOGONAL = 1e-3
_NUDGE = 1e-6
"""The share of a mode's mass that is added for a moment, to part it from another of the same period."""
_SPARE_MASSES = 10

Solver = tuple[str, ...]
"""The flags of ``eigen``; none for ARPACK."""
Nudge = tuple[Command, Command]
"""A command that changes a node's mass for an eigen analysis, and the one that changes it back."""


@dataclass(frozen=True, eq=False)
class ModalDamping:
    """The `commands` that set it, and the damping that they are meant to give.

    Attributes
    ----------
    momenta
        M times each damped mode, of unit generalised mass.
    coefficients
        Twice each one's ratio times its circular frequency.
    misscaled
        How many times the ratio asked for a plain ``modalDamping`` would have given, where that is furthest from one.
    """

    commands: tuple[Command, ...]
    momenta: Array
    coefficients: Array
    misscaled: float

    def forces(self, velocities: Array) -> Array:
        """For each row of `velocities`."""
        return (velocities @ self.momenta.T * self.coefficients) @ self.momenta


@dataclass(frozen=True, eq=False)
class _Modes:
    """The true modes among OpenSees' eigenvectors. `numbers` are their places there, from 0."""

    numbers: Indices
    eigenvalues: Array
    shapes: Array
    momenta: Array
    masses: Array

    @property
    def overlaps(self) -> Array:
        """For each, the most that it has in common with another."""
        products = np.abs(self.shapes @ self.momenta.T)
        return np.max(products - np.diag(np.diag(products)), axis=1, initial=0.0)


class ModeFinder:
    """It runs eigen analyses of the model now in this process."""

    def __init__(self, model: Model, freedoms: Freedoms, gaps: Gaps) -> None:
        self._model, self._freedoms, self._gaps = model, freedoms, gaps
        self._analysis = [*model.solver(), ("algorithm", "Linear"), *STATIC]

    def first_period(self) -> float | None:
        """None if no solver finds it."""
        for solver, nudges in self._ways(1, dense_first=False):
            if (modes := self._find(solver, 1, nudges)) and modes.eigenvalues[0] > 1e-9:
                return float(2 * np.pi / np.sqrt(modes.eigenvalues[0]))
        return None

    def damping(self, ratios: Sequence[float], dense_first: bool, expected: Array | None = None) -> ModalDamping:
        """Set these ratios on the lowest modes, whose circular frequencies may be known and `expected`."""
        count = 1 + max(np.flatnonzero(ratios).tolist(), default=0)
        fault = (
            f"its eigensolvers can't find the {count} modes of modal damping; check that the model has as many masses"
        )
        for solver, nudges in self._ways(count, dense_first):
            for _ in range(2):
                if (modes := self._find(solver, count, nudges)) is None:
                    break
                if not (doubt := self._doubt(modes, solver, nudges, expected)):
                    return self._set(modes, solver, nudges, np.array(ratios[: len(modes.numbers)]))
                fault, nudges = doubt, self._parting_masses(modes) + nudges
        raise CheckFailure(fault)

    def _ways(self, count: int, dense_first: bool) -> Iterator[tuple[Solver, list[Nudge]]]:
        """The dense solver takes a penalty's springs for masses, so there it is of no use."""
        exact = is_exact(self._model.handler)
        if dense_first and exact:
            yield (DENSE,), []
        yield (), []
        if exact and not dense_first and opensees().systemSize() <= DENSE_LIMIT:
            yield (DENSE,), []
        yield (), self._token_masses(count + _SPARE_MASSES)

    def _commands(self, solver: Solver, count: int, nudges: Sequence[Nudge]) -> list[Command]:
        heavier, restored = ([pair[side] for pair in nudges] for side in (0, 1))
        return [*self._analysis, *heavier, ("eigen", *solver, count), *restored]

    def _eigenvalues(self, solver: Solver, count: int, nudges: Sequence[Nudge]) -> Array | None:
        ops, found = opensees(), None
        for command in self._commands(solver, count, nudges):
            transcript.beat()
            try:
                returned = replay([command])
            except ops.OpenSeesError:  # as ARPACK does with too few masses
                continue
            found = np.array(returned) if command[0] == "eigen" else found
        transcript.clear()
        return found

    def _find(self, solver: Solver, count: int, nudges: Sequence[Nudge] = ()) -> _Modes | None:
        """The lowest `count` true modes, less any whose mass is a mere token; None if the solver fails."""
        if (values := self._eigenvalues(solver, count, nudges)) is None:
            return None
        numbers = self._true_modes(values, count)
        if len(numbers) < count and solver:
            values = self._eigenvalues(solver, opensees().systemSize(), nudges)
            if values is None:
                return None
            if len(numbers := self._true_modes(values, count)) < count:
                raise _too_many_modes(count, len(numbers))
        if len(numbers) < count:
            return None
        numbers = numbers[values[numbers] * MASSLESS < values[numbers[0]]]
        shapes = np.array([self._freedoms.mode_shape(number + 1) for number in numbers.tolist()])
        momenta = np.array([self._freedoms.inertia(shape) for shape in shapes])
        masses = np.einsum("ij,ij->i", shapes, momenta)
        if not (masses > 0).all():
            return None
        if nudges and (masses < 0.5).any() and not solver:  # those are the tokens' own modes
            raise _too_many_modes(count, int((masses >= 0.5).sum()))
        scale = masses[:, None] ** -0.5
        return _Modes(numbers, values[numbers], shapes * scale, momenta * scale, masses)

    def _true_modes(self, values: Array, most: int) -> Indices:
        numbers: list[int] = []
        for number, value in enumerate(values.tolist()):
            if len(numbers) == most or not 0 < abs(value) < 1e300:
                continue
            shape = self._freedoms.mode_shape(number + 1)
            if self._gaps.widest(shape) < 0.01 * self._freedoms.reach(shape):
                # A huge negative one is round-off where there is no mass, and a penalty can cause any.
                if -1e8 < value < 0 and is_exact(self._model.handler):
                    raise unstable("it has a negative eigenvalue")
                numbers += [number] if value > 0 else []
        return np.array(numbers, dtype=np.intp)

    def _doubt(self, modes: _Modes, solver: Solver, nudges: Sequence[Nudge], expected: Array | None) -> str:
        """Why modal damping can't be built on these modes; empty if it can."""
        if modes.overlaps.max() > _ORTHOGONAL:
            return f"OpenSees' mode {modes.overlaps.argmax() + 1} is not orthogonal to the others"
        if expected is not None:
            errors = np.abs(np.sqrt(modes.eigenvalues[: len(expected)]) / expected[: len(modes.numbers)] - 1)
            if errors.max() > 0.01:
                return f"OpenSees' mode {errors.argmax() + 1} has a period that is {errors.max():.1%} off the model's"
        if not solver and self._freedoms.geometry.dimensions == 3:
            # ARPACK starts at random, so of two modes with one period it may give a different mixture each time.
            again = self._find(solver, len(modes.numbers), nudges)
            if again is None or np.linalg.norm(again.shapes @ modes.momenta.T, axis=1).min() < 1 - _ORTHOGONAL:
                return "the last damped mode has the period of the next, so OpenSees damps a mixture; damp one more"
        return ""

    def _parting_masses(self, modes: _Modes) -> list[Nudge]:
        """A little more mass along one axis at a few nodes, which parts modes of the same period."""
        energies = np.abs(modes.shapes * modes.momenta) * self._freedoms.translations
        doubtful = [*np.argsort(-modes.overlaps)[:2].tolist(), len(energies) - 1]
        places = energies[doubtful].argmax(axis=1).tolist()
        return self._heavier({index: _NUDGE / (modes.shapes[:, index] ** 2).max() for index in places})

    def _token_masses(self, count: int) -> list[Nudge]:
        """Next to no mass at this many free freedoms that have none, since ARPACK needs more masses than modes."""
        freedoms = self._freedoms
        free = freedoms.inertia(np.random.default_rng(0).standard_normal(len(freedoms))) == 0
        free[self._gaps.columns] = False
        token = _NUDGE * freedoms.total_mass() / count * np.where(freedoms.translations, 1.0, freedoms.extent / 30) ** 2
        return self._heavier({index: token[index] for index in np.flatnonzero(free)[:count].tolist()})

    def _heavier(self, added: dict[int, float]) -> list[Nudge]:
        ops, random = opensees(), np.random.default_rng(0)
        masses: dict[int, list[float]] = {}
        for index, mass in added.items():
            node, freedom = self._freedoms.entries[index]
            masses.setdefault(node, ops.nodeMass(node))[freedom - 1] += float(mass * random.uniform(1, 2))
        return [(("mass", node, *heavier), ("mass", node, *ops.nodeMass(node))) for node, heavier in masses.items()]

    def _set(self, modes: _Modes, solver: Solver, nudges: Sequence[Nudge], ratios: Array) -> ModalDamping:
        masses = np.where(np.abs(modes.masses - 1) < 1e-9, 1.0, modes.masses)
        given = np.zeros(modes.numbers[-1] + 1)
        given[modes.numbers] = ratios / masses
        commands = self._commands(solver, len(given), nudges)
        # The Q form leaves the matrices as they are, so any solver can follow.
        replay([*commands, ("modalDampingQ", *given.tolist())])
        damped = masses[ratios > 0] if ratios.any() else np.ones(1)
        return ModalDamping(
            commands=(*commands, ("modalDamping", *given.tolist())),
            momenta=modes.momenta,
            coefficients=2 * ratios * np.sqrt(modes.eigenvalues),
            misscaled=float(damped[np.abs(np.log(damped)).argmax()]),
        )


def _too_many_modes(asked: int, found: int) -> InputError:
    return InputError(
        f"modal damping is set on {asked} modes, but the model has only {found}, one for each freedom with mass, and "
        f"OpenSees' response would be nonsense; ask eigen for at most {found} modes, or add a [damping] table",
        "structure",
    )
