"""Daniel, Lavan and Levy, "Optimal seismic retrofitting of frame structures using hysteretic dampers"."""

from collections.abc import Iterator
from functools import partial

from ops_dampers.validation.claims import AGREES, SCRIPT, Claim, Difference, Origin
from ops_dampers.validation.examples import Examples

_NAME = "ten_storey_friction"
_SEATTLE = Origin("published", "published, for other records")
_OTHER_RECORDS = (
    "The paper uses the SAC Seattle records, which we lack, so we follow its procedure on the Los Angeles ones. The "
    "yield forces and the limits come from the records too, and these rows therefore prove little. Both designs taper "
    "from about 43,500 kN/m in storey 1 to little in storey 6. Ours also needs 3,517 kN/m in storey 10, to meet that "
    "storey's energy limit. We cannot test whether the records are the only cause."
)


def claims(run: Examples) -> Iterator[Claim]:
    def drift_limit() -> float:
        return 0.6 * max(drift.peak for drift in run.analysed(_NAME).drifts)

    yield Claim("Ten storeys, first period (s)", 0.999, 1e-3, SCRIPT, lambda: run.analysed(_NAME).periods[0])
    yield Claim("60% of the bare frame's worst mean drift (m)", 0.0342, 2e-3, SCRIPT, drift_limit)
    for method, published, ours, share in (("sqp", 110_350, 119_437, 0.01), ("fully-stressed", 111_410, 119_483, 0.02)):
        quantity, cost = f"Friction dampers, {method} (kN/m)", partial(run.cost, _NAME, method)
        yield Claim(quantity, published, AGREES, _SEATTLE, cost, difference=Difference(ours, _OTHER_RECORDS, 5e-3))
        yield Claim(quantity, 119_437, share, SCRIPT, cost)
