"""An OpenSees model as the list of commands that builds it.

Being plain data, it can be sent to any process and replayed there without the script it came from.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import GravityFailure

Command = tuple[Any, ...]
"""The name of an OpenSeesPy function, then its arguments."""

SPARSE_SOLVER = "SparseGeneral"
TRANSFORMATION: Command = ("constraints", "Transformation")
MODAL_DAMPING = ("modalDamping", "modalDampingQ")
ELEMENT_RAYLEIGH = ("setElementRayleighDampingFactors", "setElementRayleighFactors")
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
_DISSIPATING = re.compile(
    r"visc|damper|maxwell|kelvin|lysmer|absorbing|bearing|pendulum|hdr|rubber|elastomeric|simple[12]|liq1",
    re.IGNORECASE,
)
"""Names of materials and elements that may dissipate energy however little they move."""


class Behaviour(IntEnum):
    """How far from linear a model's commands may make it."""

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


def build(commands: Iterable[Command]) -> None:
    """Run a model's commands in this process. Raises `GravityFailure` if one of its analyses fails."""
    ops = opensees()
    for name, *arguments in commands:
        if getattr(ops, name)(*arguments) and name == "analyze":
            raise GravityFailure(transcript.last_message())


def sets_damping(command: Command) -> bool:
    """Whether a command gives the structure inherent damping."""
    if command[0] == "region":
        return "-rayleigh" in command or "-damp" in command
    return command[0] in ("rayleigh", "damping", *MODAL_DAMPING, *ELEMENT_RAYLEIGH)


def _without_damp_flag(command: Command) -> Command:
    if command[0] != "element" or "-damp" not in command:
        return command
    flag = command.index("-damp")
    return (*command[:flag], *command[flag + 2 :])


def _is_dashpot(material: Command) -> bool:
    kind, second = str(material[1]).lower(), material[4:5]
    return (kind == "elastic" and any(second)) or (kind == "viscous" and second == (1,))


def dissipates(command: Command) -> bool:
    """Whether a material or an element may dissipate energy however little it moves."""
    return bool(_DISSIPATING.search(str(command[1])))


def behaviour_of(command: Command) -> Behaviour:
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
    """The commands that leave a structure at rest under gravity.

    Attributes
    ----------
    metres
        The size of the model's unit of length, which tolerances follow.
    handler
        The ``constraints`` command for analyses that follow these commands.
    """

    commands: tuple[Command, ...]
    metres: float
    handler: Command = TRANSFORMATION

    def named(self, *names: str) -> Iterator[Command]:
        return (command for command in self.commands if command[0] in names)

    def then(self, commands: Sequence[Command]) -> "Model":
        return replace(self, commands=(*self.commands, *commands))

    @property
    def structure(self) -> list[Command]:
        """The commands without the analyses: enough to see what the model is made of."""
        return [command for command in self.commands if command[0] not in ("analyze", "eigen", *MODAL_DAMPING)]

    @cached_property
    def behaviour(self) -> Behaviour:
        """Anything not known to be linear counts as able to yield."""
        return max(map(behaviour_of, self.commands))

    @cached_property
    def nonlinear_parts(self) -> list[str]:
        return sorted({str(command[1]) for command in self.commands if behaviour_of(command) == self.behaviour > 0})

    @cached_property
    def has_dashpots(self) -> bool:
        return any(map(_is_dashpot, self.named("uniaxialMaterial")))

    @cached_property
    def has_devices(self) -> bool:
        """Whether parts of its own, such as dampers, bearings or soil, may add to its inherent damping."""
        return self.has_dashpots or any(map(dissipates, self.named("uniaxialMaterial", "element")))

    @cached_property
    def has_element_damping(self) -> bool:
        """Whether it uses the ``damping`` command, whose forces show only while time passes."""
        return any(self.named("damping"))

    @property
    def has_tangent_damping(self) -> bool:
        """Whether Rayleigh damping follows the current or the committed stiffness, and so jumps at yield."""
        return self.tangent_damping_share != 0

    @cached_property
    def tangent_damping_share(self) -> float:
        """That of the factors on stiffness which are on the current or the committed one, not the initial."""
        factors = [command[1:5] for command in self.named("rayleigh")]
        factors += [command[2:6] for command in self.named(*ELEMENT_RAYLEIGH)]
        factors += [each[each.index("-rayleigh") + 1 :][:4] for each in self.named("region") if "-rayleigh" in each]
        total = sum(abs(factor) for four in factors for factor in four[1:])
        return sum(abs(factor) for four in factors for factor in four[1::2]) / (total or 1.0)

    @cached_property
    def modal_position(self) -> int | None:
        """The position of the ``eigen`` whose modes modal damping uses, which is the last; None without any."""
        if not any(self.named(*MODAL_DAMPING)):
            return None
        return max((index for index, command in enumerate(self.commands) if command[0] == "eigen"), default=None)

    @property
    def modal_commands(self) -> tuple[Command, ...]:
        """The run of commands that finds the modes and sets modal damping on them; empty if there is none."""
        if (position := self.modal_position) is None:
            return ()
        names = [command[0] for command in self.commands]
        start = position - names[position::-1].index("wipeAnalysis")
        return self.commands[start : names.index("modalDamping", position) + 1]

    def free_tag(self, *names: str) -> int:
        """A tag above all that the commands `names`, of the form (name, type, tag, ...), have used."""
        return 1 + max((int(command[2]) for command in self.named(*names)), default=0)

    def solver(self, system: str = SPARSE_SOLVER) -> list[Command]:
        """The start of every analysis."""
        return [("wipeAnalysis",), self.handler, ("numberer", "RCM"), ("system", system)]

    def convergence_test(self, iterations: int, metres: float = 1e-10) -> Command:
        return ("test", "NormDispIncr", metres / self.metres, iterations)

    def with_materials(self, stand_ins: Mapping[Command, Command]) -> "Model":
        """With these uniaxial materials' commands exchanged for others."""
        commands = (stand_ins.get(each, each) if each[0] == "uniaxialMaterial" else each for each in self.commands)
        return replace(self, commands=tuple(commands))

    def with_modal_damping(self, form: str) -> "Model":
        """With any modal damping set by this one of the commands in `MODAL_DAMPING`."""
        commands = ((form, *each[1:]) if each[0] in MODAL_DAMPING else each for each in self.commands)
        return replace(self, commands=tuple(commands))

    def undamped(self) -> "Model":
        """Without inherent damping of any kind. Dashpots stay."""
        kept = (command for command in self.commands if not sets_damping(command))
        return replace(self, commands=tuple(map(_without_damp_flag, kept)))

    def under(self, handler: Command) -> "Model":
        """The same model under another constraint handler. The modes for modal damping are still found as before."""
        chosen = [index for index, command in enumerate(self.commands) if command[0] == "constraints"]
        for_modes = max((index for index in chosen if index < (self.modal_position or 0)), default=None)
        changed = set(chosen) - {for_modes}
        commands = (handler if index in changed else command for index, command in enumerate(self.commands))
        return Model(tuple(commands), self.metres, handler)

    @property
    def sturdy_settings(self) -> list[Command]:
        """Solver settings for its gravity analyses that converge where a script's own may not."""
        return [("system", SPARSE_SOLVER), self.convergence_test(200, 1e-8), ("algorithm", "KrylovNewton")]

    def sturdy(self) -> "Model":
        """With `sturdy_settings` in place of its own."""
        settings = {command[0]: command for command in self.sturdy_settings}
        commands: list[Command] = []
        for command in self.commands:
            if command[0] == "integrator":
                commands += settings.values()
            if command[0] not in settings:
                commands.append(command)
        return replace(self, commands=tuple(commands))
