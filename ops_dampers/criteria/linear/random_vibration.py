"""Mean peak drifts under random ground motion, after Park, Kim and Min, "Optimal design of added viscoelastic
dampers and supporting braces". They hold the peak factor constant in the gradient; here it is differentiated too.
"""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.criteria.linear.criterion import TUNED, LinearCriterion
from ops_dampers.criteria.linear.problem import CriterionProblem
from ops_dampers.criteria.linear.solution import LinearCheck, LinearSolution
from ops_dampers.criteria.recheck import Case, Gauge, Recheck
from ops_dampers.devices.laws.linear import LinearLaw, as_linear
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.engines.base import EngineName
from ops_dampers.engines.native.linear.lyapunov import Lyapunov
from ops_dampers.engines.opensees.transient.signals import Signals
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.local.least_cost import least_cost
from ops_dampers.methods.local.least_ratio import least_response
from ops_dampers.methods.problem import Outcome
from ops_dampers.motions import kanai_tajimi
from ops_dampers.motions.excitation import Excitation
from ops_dampers.study.criteria import RandomVibration
from ops_dampers.units import GRAVITY

_RERUN = 10
"""Simulated records that OpenSees runs, unless it disagrees or is asked for all."""


def peak_factor(root: complex, duration: float) -> tuple[float, complex]:
    """Der Kiureghian's mean peak over the root mean square, for a mode; and g, such that its change is Re(g ds)."""
    omega, ratio = abs(root), max(-root.real / abs(root), 1e-12)
    clumping, by_ratio = (1.9 * ratio**0.15 - 0.73, 0.285 * ratio**-0.85) if ratio < 0.54 else (1.0, 0.0)
    crossings = clumping * omega / np.pi * duration
    reach = np.sqrt(2 * np.log(max(crossings, 2.1)))
    by_omega = root.conjugate() / omega**2
    by_log = by_omega - by_ratio / clumping * (1 / omega + ratio * by_omega) if crossings > 2.1 else 0j
    return float(reach + 0.5772 / reach), (1 - 0.5772 / reach**2) / reach * by_log


class _Evaluation:
    """The mean peak drifts of one design, and their derivatives.

    With `by_brace`, derivatives are by the sizes and then by each brace's stiffness over `by_brace`.
    """

    def __init__(self, criterion: "RandomCriterion", sizes: Array, law: LinearLaw, by_brace: float = 0.0) -> None:
        self._dynamic, self._law, self._by_brace = criterion.dynamic(sizes, law), law, by_brace
        model = self._dynamic.model
        self.system = Lyapunov(model, law, sizes, criterion.soil, criterion.prepared.main_freedom)
        self.covariance = self.system.solve(np.outer(self.system.inlet, self.system.inlet))
        self._root = self._dynamic.root(criterion.mode)
        root = self._root[0] if self._root else complex(-model.frequencies[criterion.mode])
        self.factor, self._factor_slope = peak_factor(root, criterion.shaking.duration)
        self._drifts = self.system.rows(model.drifts)
        self._swaying = self.peaks(self._drifts)
        self.values = (self._swaying + np.abs(model.initial_drifts))[:, None]

    def peaks(self, rows: Array) -> Array:
        return self.factor * np.sqrt(np.einsum("ix,ix->i", rows @ self.covariance, rows).clip(1e-300))

    def jacobian(self, wanted: Mask) -> Array:
        system, strokes, law = self.system, self._dynamic.model.strokes, self._law
        along, forces = strokes, system.unit_forces
        stiffness = np.full(len(strokes), law.at(self._root[0]) if self._root else 0j)
        if self._by_brace:
            stretches = (
                np.eye(len(strokes), strokes.shape[1], strokes.shape[1] - len(strokes)) / np.sqrt(law.braces)[:, None]
            )
            along, forces = (
                np.vstack([strokes, stretches]),
                np.vstack([forces, self._by_brace * system.rows(stretches)]),
            )
            stiffness = np.append(stiffness, np.full(len(strokes), self._by_brace))
        moved = self._dynamic.root_slopes(*self._root, along, 1.0) * stiffness if self._root else stiffness
        found = np.zeros((len(self.values), 1, len(along)))
        for i in np.flatnonzero(wanted):
            adjoint = system.solve(np.outer(self._drifts[i], self._drifts[i]), adjoint=True)
            by_variance = system.influence(self.covariance, adjoint, along, forces)
            found[i, 0] = self.factor**2 / (2 * self._swaying[i]) * by_variance
            found[i, 0] += self._swaying[i] / self.factor * (self._factor_slope * moved).real
        return found


class RandomCriterion(LinearCriterion):
    """The mean peak drifts under a stationary random ground motion."""

    allowance = 0.1

    @property
    def unit(self) -> str:
        return self.prepared.units.length

    @property
    def shaking(self) -> RandomVibration:
        return cast(RandomVibration, self.prepared.study.criterion)

    @cached_property
    def intensity(self) -> float:
        own = self.shaking
        peak = own.pga * GRAVITY / self.prepared.units.metres
        return kanai_tajimi.intensity_for(own.ground_frequency, own.ground_damping, own.duration, 1.0) * peak**2

    @cached_property
    def soil(self) -> kanai_tajimi.Filter:
        return kanai_tajimi.soil(self.shaking.ground_frequency, self.shaking.ground_damping, self.intensity)

    def evaluate(self, sizes: Array) -> _Evaluation:
        return _Evaluation(self, sizes, self.law)

    def with_braces(self, unknowns: Array, scale: float) -> _Evaluation:
        """`unknowns` are the sizes, then each brace's stiffness over `scale`."""
        sizes, braces = np.split(unknowns, 2)
        return _Evaluation(self, sizes, replace(self.law, braces=braces * scale), scale)

    def refined(self, outcome: Outcome) -> LinearSolution:
        """From the design on the stiffest braces, which is usually the answer if they cost nothing."""
        dampers, space, sizes = self.prepared.study.dampers, self.prepared.space, outcome.sizes
        if not (isinstance(dampers, Viscoelastic) and dampers.max_brace_stiffness and sizes.any()):
            return super().refined(outcome)
        law, price = (
            as_linear(dampers.law(replace(self.prepared.conditions, settled=False))),
            self.prepared.study.costs.per_brace,
        )
        own = abs(law.at(1j * self.prepared.conditions.frequency)) * (sizes + 0.02 * sizes.max())
        braces = np.minimum(law.braces, 6 * own) if price else law.braces
        scale, count = float(braces.max() / sizes.max()), len(sizes)
        joint = replace(
            space,
            lower=np.append(space.lower, np.minimum(1e-3 * own.max(), law.braces) / scale),
            upper=np.append(space.upper, law.braces / scale),
            count=np.append(space.count, np.full(count, price * scale**space.power / space.per_size)),
            per_damper=np.zeros(2 * count),
        )
        owners = np.append(self.prepared.variables, self.prepared.variables + self.prepared.variables.max() + 1)
        criterion = self
        for _ in range(10):
            evaluate = partial(criterion.with_braces, scale=scale)
            problem = CriterionProblem(criterion.prepared, evaluate, self.limits, joint, len(self.model.masses))
            problem.start = np.append(sizes, braces / scale)
            tied = TiedProblem(problem, owners, joint.merged(owners))
            found = (least_response if space.budgeted else least_cost)(tied, cast(Array, tied.start))
            if found is None:
                braces = law.braces
                break
            sizes, braces = np.split(tied.expand(found).sizes * np.repeat([1, scale], count), 2)
            outcome = Outcome(sizes, found.converged)
            tuned = criterion.prepared.tuned(sizes, TUNED, braces)
            if tuned is None:
                break
            criterion = criterion.on(tuned)
        criterion = criterion.on(replace(criterion.prepared, law=replace(criterion.law, braces=braces)))
        stiffness = dict(zip(self.prepared.layout.location_names, braces.tolist(), strict=True))
        return LinearSolution(criterion, outcome, {"brace_stiffness": stiffness, "max_brace_stiffness": None})

    def details(self, sizes: Array) -> dict[str, float]:
        return {**super().details(sizes), "peak_factor": self.evaluate(sizes).factor, "intensity": self.intensity}

    def demands(self, sizes: Array) -> Array:
        found, strokes = self.evaluate(sizes), self.dynamic(sizes).model.strokes
        rows = (
            found.system.unit_forces * sizes[:, None],
            found.system.rows(strokes),
            found.system.rows(strokes, rate=True),
        )
        return np.array([found.peaks(each) for each in rows])

    @cached_property
    def motions(self) -> list[Excitation]:
        own = self.shaking
        records = kanai_tajimi.simulate(self.soil, own.duration, own.simulations, own.seed + 1)
        # Average acceleration needs about twenty steps to a period.
        substeps = int(np.ceil(20 * kanai_tajimi.STEP * self.prepared.conditions.frequency / (2 * np.pi)))
        fine = np.arange((records.shape[1] - 1) * substeps + 1) / substeps
        return [
            Excitation(
                f"simulated-{n}",
                kanai_tajimi.STEP / substeps,
                (self.prepared.main_freedom,),
                np.interp(fine, np.arange(len(values)), values)[:, None],
            )
            for n, values in enumerate(records, start=1)
        ]

    def _simulated(self, engine: EngineName, sizes: Array, count: int | None = None) -> Array:
        responses = self.prepared.engine(engine).respond([(sizes, motion) for motion in self.motions[:count]])
        return np.array([np.abs(response.history("drift")).max(axis=0) for response in responses])

    def curves(self, sizes: Array) -> dict[str, Any]:
        bare, damped = (self._simulated("native", each) for each in (self.prepared.no_dampers, sizes))
        return {"simulation": {"bare": bare.mean(axis=0), "damped": damped.mean(axis=0), "spread": damped.std(axis=0)}}

    def recheck(self, sizes: Array, check: LinearCheck | None) -> Recheck:
        """The mean over the simulated records, which is not the estimate that the search met."""
        means = check.values if check else self._simulated("native", sizes).mean(axis=0)
        limits = self._held_against(means)
        gauges = [
            Gauge("Mean peak drift", name, self.unit, [limits[k]], partial(Signals.of, quantity="drift", channel=k))
            for k, name in enumerate(self.names)
        ]
        case = Case(f"mean of {len(self.motions)} simulated records", self.motions, [0] * len(self.motions))
        limited = self.prepared.study.limits is not None
        return Recheck([case], gauges, float((means / limits).max()), self.allowance, limited)

    def check_in_opensees(self, sizes: Array, everything: bool) -> LinearCheck:
        native = self._simulated("native", sizes)
        for count in (None,) if everything else (_RERUN, None):
            true = self._simulated("opensees", sizes, count)
            difference = float(np.abs(true - native[: len(true)]).max() / native.mean(axis=0).max())
            if difference <= self.tolerance:
                break
        peaks = np.vstack([true, native[len(true) :]])
        worst = (peaks.mean(axis=0) / self.limits).argmax()
        error = float(peaks[:, worst].std(ddof=1) / np.sqrt(len(peaks)))
        runs = tuple(motion.name for motion in self.motions[: len(true)])
        return LinearCheck(
            runs=runs, values=peaks.mean(axis=0), difference=difference, details={"standard_error": error}
        )
