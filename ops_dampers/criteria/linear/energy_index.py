"""The energy index of Gupta and Mutsuyoshi, "Analysis and design of viscoelastic damper for earthquake-resistant
structure": tr V, where V A + Aᵀ V + Q = 0 and xᵀ Q x is the frame's energy.

Both Q and the trace cover the frame's own modes only. The dampers' inner states would otherwise make the index
depend on how their law is written down.
"""

from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ops_dampers.arrays import Array, Mask
from ops_dampers.criteria.linear.criterion import LinearCriterion
from ops_dampers.criteria.linear.solution import LinearCheck, LinearSolution
from ops_dampers.criteria.recheck import Case, Gauge, Recheck
from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.fractional_model import Constants
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.devices.prony import Band
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.lyapunov import Lyapunov
from ops_dampers.engines.opensees.transient.signals import Signals
from ops_dampers.methods.problem import Outcome
from ops_dampers.methods.quasi_newton import Differentiable, minimise
from ops_dampers.motions.excitation import Excitation
from ops_dampers.motions.kanai_tajimi import Filter
from ops_dampers.study.criteria import EnergyIndex

_PULSE = 0.01
"""The ground's change of velocity in the run that verifies the index, in m/s."""
_MOST_STEPS = 40_000


class _Evaluation:
    """The energy index of one design, and its derivatives."""

    def __init__(self, model: LinearModel, law: LinearLaw, sizes: Array, weights: Array | float) -> None:
        self._system = system = Lyapunov(model, law, sizes)
        self._strokes, self._law, self._sizes = model.strokes, law, sizes
        self._starts = system.structure(weights)
        self._adjoint = system.solve(np.diag(system.structure() / 2), adjoint=True)
        self.values = np.array([[np.diag(self._adjoint) @ self._starts]])

    @cached_property
    def _covariance(self) -> Array:
        return self._system.solve(np.diag(self._starts))

    def _influence(self, forces: Array) -> Array:
        return self._system.influence(self._covariance, self._adjoint, self._strokes, forces)

    def jacobian(self, wanted: Mask) -> Array:
        return self._influence(self._system.unit_forces)[None, None]

    def by_network(self, used: Mask) -> Array:
        """The derivative by each weight of a `Network`. Its law has an arm for each of the `used` times."""
        system, found = self._system, np.zeros(2 + len(used))
        stretches = [system.arm_stretches(arm) for arm in range(len(self._law.arms))]
        forces = [system.rows(self._strokes), system.rows(self._strokes, rate=True), *stretches]
        found[np.append([True, True], used)] = [self._influence(each) @ self._sizes for each in forces]
        return found


class EnergyCriterion(LinearCriterion):
    """The integral of the frame's energy in free vibration, summed over its initial states."""

    needs_damping = False

    @property
    def _unit_states(self) -> bool:
        return cast(EnergyIndex, self.prepared.study.criterion).initial_states == "unit"

    @property
    def unit(self) -> str:
        return "" if self._unit_states else "s"

    @property
    def names(self) -> list[str]:
        return ["energy index"]

    @cached_property
    def model(self) -> LinearModel:
        """Every mode counts, shaken or not."""
        return self.prepared.building.linear

    def evaluate(self, sizes: Array, law: LinearLaw | None = None) -> _Evaluation:
        law = law or self.law
        return _Evaluation(
            self.model.braced(law.braces), law, sizes, self.model.frequencies**2 if self._unit_states else 1.0
        )

    def free_index(self) -> Differentiable:
        """Of the variables' sizes, then k, c, alpha and b. A fixed fine network keeps it differentiable."""
        dampers = cast(Fractional, self.prepared.study.dampers)
        low, high = band = dampers.band_at(self.prepared.conditions)
        fitter = Band(band, dampers.constants)
        times = np.geomspace(0.2 / high, 5 / low, int(6 * np.log10(25 * high / low))) / (2 * np.pi)

        def index(unknowns: Array) -> tuple[float, Array]:
            constants = Constants(*unknowns[[-4, -3, -2, -1, -2]])
            network = fitter.fit(constants, times)[0]
            found = self.evaluate(unknowns[self.prepared.variables], network.law(self.law.braces))
            self.prepared.log.native_evaluations += 1
            by_constant = found.by_network(network.weights[2:] > 0) @ fitter.derivatives(constants, network)
            by_constant[2] += by_constant[4]
            by_size = np.bincount(self.prepared.variables, found.jacobian(np.ones((1, 1), dtype=bool))[0, 0])
            return float(found.values[0, 0]), np.append(by_size, by_constant[:4])

        return index

    def refined(self, outcome: Outcome) -> LinearSolution:
        dampers = self.prepared.study.dampers
        if not (isinstance(dampers, Fractional) and dampers.free):
            return super().refined(outcome)
        space, names = self.prepared.space.merged(self.prepared.variables), Constants._fields[:4]
        given = dict(zip(names, dampers.constants, strict=False))
        free: dict[str, tuple[float, float]] = {str(name): ends for name, ends in dampers.free.items()}
        lower, upper = np.transpose([free.get(name, (value, value)) for name, value in given.items()])
        sizes = outcome.sizes[np.unique(self.prepared.variables, return_index=True)[1]]
        shares = np.append(space.per_size * space.count / space.budget, np.zeros(4))

        def passive(unknowns: Array) -> tuple[float, Array]:
            k, c, _, b = unknowns[-4:]
            return 1 - k * b / c, np.append(np.zeros(len(sizes)), [-b / c, k * b / c**2, 0, -k / c])

        def within_budget(unknowns: Array) -> tuple[float, Array]:
            return float(1 - shares @ unknowns), -shares

        found = minimise(
            self.free_index(),
            np.append(sizes, list(given.values())),
            (np.append(space.lower, lower), np.append(space.upper, upper)),
            0.1
            * np.append(
                sizes + self.prepared.typical_size,
                [value or top or 1 for value, top in zip(given.values(), upper, strict=True)],
            ),
            [passive, within_budget] if space.budgeted else [passive],
        )
        keys = {**dict(zip(names, found.sizes[-4:].tolist(), strict=True)), "free": None}
        law = replace(dampers, **keys).law(self.prepared.conditions)  # type: ignore[arg-type]
        criterion = self.on(replace(self.prepared, law=law))
        return LinearSolution(criterion, Outcome(found.sizes[self.prepared.variables], found.converged), keys)

    def _pulse(self, sizes: Array) -> tuple[Excitation, float]:
        """A pulse of the ground that sets the frame swinging freely, and the integral of its energy, which tests V.

        To average acceleration, a pulse of one sample is exactly an impulse through a lag of half a step.
        """
        law = self.law
        dt, impulse = 2 * np.pi / self.prepared.conditions.frequency / 40, _PULSE / self.prepared.units.metres
        lag = Filter(np.array([[-2 / dt]]), np.array([2 / dt * impulse]), np.ones(1))
        system = Lyapunov(self.model.braced(law.braces), law, sizes, lag, self.prepared.main_freedom)
        expected = float(np.diag(system.solve(np.outer(system.inlet, system.inlet))) @ system.structure() / 2)
        decay = -np.linalg.eigvals(system.matrix).real.max()
        ground = np.zeros((int(np.clip(5 / decay / dt, 400, _MOST_STEPS)), 1))
        ground[1] = impulse / dt
        return Excitation("free vibration after a pulse", dt, (self.prepared.main_freedom,), ground), expected

    def recheck(self, sizes: Array, check: LinearCheck | None) -> Recheck:
        """No analysis gives the index itself, so the pulse's integral is held against the linear model's."""
        (pulse, expected), unit = self._pulse(sizes), f"{self.prepared.units.of('energy')}·s"
        gauge = Gauge("Integral of the frame's energy", "", unit, [expected], Signals.modal_energy)
        reported = check.details["pulse_energy_opensees"] / expected if check else 1.0
        return Recheck([Case(pulse.name, [pulse], [0])], [gauge], reported, self.tolerance, limited=False)

    def check_in_opensees(self, sizes: Array, everything: bool) -> LinearCheck:
        pulse, expected = self._pulse(sizes)
        law, reduction, dt = self.law, self.prepared.building.reduction, pulse.dt
        (response,) = self.prepared.opensees_engine(replace(self.prepared.transient_setup(law), modal=True)).respond(
            [(sizes, pulse)]
        )
        rates = cumulative_trapezoid(response.history("modal_acceleration"), dx=dt, axis=0, initial=0)
        coordinates = cumulative_trapezoid(rates, dx=dt, axis=0, initial=0)
        found = float((coordinates**2 + (rates / reduction.linear.frequencies) ** 2).sum() * dt / 2)
        details = {"pulse_energy_native": expected, "pulse_energy_opensees": found}
        return LinearCheck(
            runs=(pulse.name,), values=np.full(1, np.nan), difference=abs(found / expected - 1), details=details
        )
