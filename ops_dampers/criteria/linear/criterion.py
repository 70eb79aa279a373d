"""What the criteria share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, cast

import numpy as np

from ops_dampers.analysis.limits import resolve
from ops_dampers.arrays import Array, Mask
from ops_dampers.devices.laws.base import LinearLaw
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.dynamic import Dynamic
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.errors import InputError, blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.prepared import Progress, Setting
from ops_dampers.study.definition import Study

UNDAMPED = 1e-6
"""A mode with less of critical damping than this has none."""


class Evaluation(Protocol):
    """One design under a criterion."""

    values: Array
    """Shape (responses, peaks), the largest peak first."""

    def jacobian(self, wanted: Mask) -> Array:
        """Of `values` by size; zero for those not `wanted`."""


@dataclass(frozen=True, kw_only=True)
class LinearCheck:
    """OpenSees' `values` of the responses, NaN where it has none, and its largest relative `difference`."""

    runs: tuple[str, ...]
    values: Array
    difference: float
    details: dict[str, float] = field(default_factory=dict)


class Recordless(Setting):
    """A criterion made ready. `limits` are by response; without any in the study they only scale the search."""

    unit: str
    tolerance = 1e-2
    """How far OpenSees may differ."""
    allowance = 1e-2
    """How far over a limit OpenSees' figure may be."""
    needs_damping = True

    def __init__(
        self, study: Study, workers: Workers, progress: Progress | None, building: BuildingModel | None = None
    ) -> None:
        super().__init__(study, workers, progress, building)
        assert study.criterion is not None
        if self.building.yields:
            parts = (
                "its storeys yield"
                if self.building.chain
                else "it uses " + ", ".join(self.building.reduction.model.nonlinear_parts)
            )
            raise InputError(
                f"'{study.criterion.kind}' is a linear method, but the model can yield ({parts}); make it elastic, or "
                "design it for records",
                "criterion.kind",
            )
        self._settle_law()
        self.none = 0 * self.space.lower
        self.check_damped(self.none if self.needs_damping else np.minimum(self.typical_size, self.space.upper))

    @cached_property
    def model(self) -> LinearModel:
        return self.building.linear.excited(self.freedoms)

    @cached_property
    def mode(self) -> int:
        return self.model.dominant_mode(self.freedom)

    def dynamic(self, sizes: Array, law: LinearLaw | None = None) -> Dynamic:
        law = law or cast(LinearLaw, self.law)
        return Dynamic(self.model.braced(law.braces), law, sizes)

    def damped(self, sizes: Array) -> bool:
        roots = self.dynamic(sizes).modal.roots
        natural = np.abs(roots) < 1e4 * self.model.frequencies[-1]
        return bool((-roots.real > UNDAMPED * np.abs(roots))[natural].all())

    def check_damped(self, sizes: Array) -> None:
        if not self.damped(sizes):
            which = "the frame with its dampers" if sizes.any() else "the bare frame"
            raise InputError(
                f"{which} has a mode that is undamped or unstable, so its response is unbounded; give every mode "
                "some damping",
                "damping",
            )

    @property
    def names(self) -> list[str]:
        """Of the responses."""
        return self.layout.drift_names

    @cached_property
    def bare(self) -> Array | None:
        return self.evaluate(self.none).values[:, 0] if self.damped(self.none) else None

    @cached_property
    def limits(self) -> Array:
        usual = (
            self.evaluate(np.minimum(self.typical_size, self.space.upper)).values if self.bare is None else self.bare
        )
        if self.study.limits is None:
            return np.full(len(self.names), usual.max())
        with blame("limits"):
            return resolve(self.study.limits, {"drift": self.names}, self.building.heights, lambda _: usual.max())[
                "drift"
            ]

    def evaluate(self, sizes: Array) -> Evaluation:
        raise NotImplementedError

    def refine(self, outcome: Outcome) -> tuple[Outcome, dict[str, Any]]:
        """Design any keys of the dampers that are free too, and leave `law` at them. Returns those keys."""
        return outcome, {}

    def prove(self, sizes: Array, everything: bool) -> LinearCheck:
        raise NotImplementedError

    def details(self, sizes: Array) -> dict[str, float]:
        """Figures of the damped frame for the result."""
        root = self.dynamic(sizes).root(self.mode)
        return {"frequency": abs(root[0]) / (2 * np.pi), "damping_ratio": -root[0].real / abs(root[0])} if root else {}

    def demands(self, sizes: Array) -> Array | None:
        """Shape (3, locations): each device's peak force, stroke and velocity, if the criterion has a scale."""
        return None

    def curves(self, sizes: Array) -> dict[str, Any]:
        """What the criterion's own plot shows."""
        return {}
