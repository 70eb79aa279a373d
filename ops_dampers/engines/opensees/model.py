"""An OpenSees model as the list of commands that builds it.

Being plain data, it can be sent to any process and replayed there without the script it came from.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

from ops_dampers.engines.opensees.library import opensees

Command = tuple[Any, ...]
"""The name of an OpenSeesPy function, then its arguments."""

SPARSE_SOLVER = "SparseGeneral"
STATIC: tuple[Command, ...] = (("integrator", "LoadControl", 0.0), ("analysis", "Static"))
TRANSIENT: tuple[Command, ...] = (("integrator", "Newmark", 0.5, 0.25), ("analysis", "Transient"))

_LINEAR = {
    "element": {
        *("elasticbeamcolumn", "elastictimoshenkobeam", "modelasticbeam2d", "truss", "trusssection"),
        *("zerolength", "zerolengthsection", "twonodelink", "forcebeamcolumn", "dispbeamcolumn"),
        *("nonlinearbeamcolumn", "quad", "stdbrick", "shellmitc4", "shelldkgq"),
    },
    "uniaxialMaterial": {"elastic", "parallel", "series"},
    "nDMaterial": {"elasticisotropic"},
    "section": {"elastic", "aggregator", "fiber", "uniaxial", "elasticmembraneplatesection"},
    "geomTransf": {"linear"},
    "damping": set(),
}


class Behaviour(IntEnum):
    LINEAR = 0
    """One factorisation and one solve a step are exact."""
    ELASTIC = 1
    """Close to linear, but needs iteration: P-delta, or dashpots of its own."""
    UNKNOWN = 2
    """May yield."""


def replay(commands: Iterable[Command]) -> Any:
    """Run commands in this process, and return what the last one returns."""
    ops, returned = opensees(), None
    for name, *arguments in commands:
        returned = getattr(ops, name)(*arguments)
    return returned


def _is_dashpot(material: Command) -> bool:
    kind, second = str(material[1]).lower(), material[4:5]
    return (kind == "elastic" and any(second)) or (kind == "viscous" and second == (1,))


def _behaviour(command: Command) -> Behaviour:
    if command[0] not in _LINEAR:
        return Behaviour.LINEAR
    name, kind, values = command[0], str(command[1]).lower(), command[3:]
    if name == "geomTransf" and kind != "linear":
        return Behaviour.ELASTIC
    if kind.startswith("corottruss") or "-pDelta" in values:
        return Behaviour.ELASTIC
    if name == "uniaxialMaterial":
        if kind == "elastic" and len(values) > 2 and values[2] != values[0]:
            return Behaviour.UNKNOWN
        # Some elements leave a material's damping out of their tangent, and `Linear` then blows up.
        if _is_dashpot(command):
            return Behaviour.ELASTIC
    return Behaviour.LINEAR if kind in _LINEAR[name] else Behaviour.UNKNOWN


@dataclass(frozen=True, eq=False)
class Model:
    """`metres` is the size of the model's unit of length, which tolerances follow."""

    commands: tuple[Command, ...]
    metres: float

    def named(self, *names: str) -> Iterator[Command]:
        return (command for command in self.commands if command[0] in names)

    def then(self, commands: Sequence[Command]) -> "Model":
        return Model((*self.commands, *commands), self.metres)

    @cached_property
    def behaviour(self) -> Behaviour:
        """Anything not known to be linear counts as able to yield."""
        return max(map(_behaviour, self.commands))

    @cached_property
    def nonlinear_parts(self) -> list[str]:
        return sorted({str(command[1]) for command in self.commands if _behaviour(command) == self.behaviour > 0})

    @cached_property
    def has_dashpots(self) -> bool:
        return any(map(_is_dashpot, self.named("uniaxialMaterial")))

    @cached_property
    def ties(self) -> list[tuple[int, int]]:
        """The leader and the follower of each constraint between nodes."""
        ties = []
        for name, *arguments in self.named("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm"):
            nodes = {"rigidDiaphragm": arguments[1:], "rigidLink": arguments[1:3]}.get(name, arguments[:2])
            ties += [(nodes[0], follower) for follower in nodes[1:]]
        return ties

    @cached_property
    def chained_nodes(self) -> list[int]:
        """Nodes with two constraints, or that both lead and follow. `Transformation` gets them wrong."""
        leaders = {leader for leader, _ in self.ties}
        followers = Counter(follower for _, follower in self.ties)
        return sorted(node for node, count in followers.items() if count > 1 or node in leaders)

    @cached_property
    def misordered_nodes(self) -> list[int]:
        """Followers that spoil modal damping under `Transformation`.

        OpenSees gathers the mode shapes in order of tag, and a follower's overwrite its leader's with
        the wrong freedoms. So the leader must come last.
        """
        return [] if self.modal_position is None else sorted(node for leader, node in self.ties if node > leader)

    @cached_property
    def modal_position(self) -> int | None:
        """The position of the ``eigen`` whose modes modal damping uses, if there is modal damping."""
        names = [command[0] for command in self.commands]
        damped = [index for index, name in enumerate(names) if name in ("modalDamping", "modalDampingQ")]
        return max((index for index in range(damped[-1] if damped else 0) if names[index] == "eigen"), default=None)

    def free_tag(self, *names: str) -> int:
        """A tag above all that the commands `names`, of the form (name, type, tag, ...), have used."""
        return 1 + max((int(command[2]) for command in self.named(*names)), default=0)

    def solver(self, system: str = SPARSE_SOLVER) -> list[Command]:
        """The start of every analysis. `Transformation` is exact, so penalties serve only where it fails."""
        penalties = [command for command in self.named("constraints") if command[1] == "Penalty"]
        penalty = penalties[-1] if penalties else ("constraints", "Auto")
        return [
            ("wipeAnalysis",),
            penalty if self.chained_nodes or self.misordered_nodes else ("constraints", "Transformation"),
            ("numberer", "RCM"),
            ("system", system),
        ]

    def convergence_test(self, iterations: int, metres: float = 1e-10) -> Command:
        return ("test", "NormDispIncr", metres / self.metres, iterations)

    def undamped(self) -> "Model":
        """Without Rayleigh and modal damping. Dashpots stay."""
        damping = ("rayleigh", "modalDamping", "modalDampingQ", "eigen")
        by_element = ("setElementRayleighDampingFactors", "setElementRayleighFactors")
        kept = (
            command
            for command in self.commands
            if command[0] not in damping + by_element and not (command[0] == "region" and "-rayleigh" in command)
        )
        return Model(tuple(kept), self.metres)
