"""The structure's inherent damping."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from ops_dampers.errors import InputError
from ops_dampers.schema import Counts, Lower, NonNegative, spec


@spec
class Damping:
    """The damping of the bare structure. Added dampers never contribute to it.

    Parameters
    ----------
    kind
        ``rayleigh`` is proportional to the mass and the initial stiffness, and ``stiffness`` to that stiffness alone.
        ``modal`` damps each mode by itself.
    ratio
        The damping as a fraction of critical, such as 0.05.
    modes
        The modes that get `ratio`, counted from 1. By default they are 1 and 2 for ``rayleigh``, 1 for ``stiffness``,
        and all for ``modal``.
    """

    kind: Annotated[Literal["rayleigh", "stiffness", "modal"], Lower] = "rayleigh"
    _: KW_ONLY
    ratio: NonNegative
    modes: Counts | None = None

    def __post_init__(self) -> None:
        if self.ratio >= 1:
            raise InputError(f"is {self.ratio:g}, but is a fraction of critical; write 5% as 0.05", "ratio")
        wanted = {"rayleigh": 2, "stiffness": 1}.get(self.kind)
        if self.modes and wanted and len(self.modes) != wanted:
            raise InputError(
                f"lists {len(self.modes)}, but damping.kind = '{self.kind}' takes exactly {wanted}; change one",
                "modes",
            )
