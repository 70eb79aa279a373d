"""What a design comes to, in sentences."""

import math
from collections.abc import Iterator

from ops_dampers.output.wording import MEASURES, has_ratios, in_percent, number, simulated, unit_of
from ops_dampers.results.analysis import Analysis
from ops_dampers.results.comparison import Comparison
from ops_dampers.results.design import Design
from ops_dampers.results.suite import Preview, TargetResult
from ops_dampers.results.tradeoff import Curve, TradeoffPoint
from ops_dampers.text import listed

_SYNTHETIC = "The records are synthetic: they represent no site, so don't build on this result."


def warnings(found: Analysis | Comparison | Curve | Preview) -> list[str]:
    return [*found.warnings, _SYNTHETIC] if found.synthetic else list(found.warnings)


def _label(status: str, verified: bool, synthetic: bool) -> str:
    doubts = [] if verified else ["not verified in OpenSees"]
    if synthetic:
        doubts.append("on synthetic records")
    return status + (f" ({', '.join(doubts)})" if doubts else "")


def label(design: Design) -> str:
    """The status, with anything that lessens it."""
    return _label(design.status, design.verification is not None, design.synthetic)


def point_label(curve: Curve, point: TradeoffPoint) -> str:
    return _label(point.status, point.verified, curve.synthetic)


def _saving(design: Design) -> Iterator[str]:
    even, total = design.evidence.get("uniform"), sum(design.sizes.values())
    if even and even["share"]:
        yield f"The same total in equal dampers gives {even['share']:.3g} times the response."
    elif even and even["total"] and design.status == "feasible" and not design.budget:
        saving = 1 - total / even["total"]
        yield (
            f"The same damper everywhere needs a total of {number(even['total'])} {design.size_unit}: this design has "
            f"{abs(saving):.0%} {'less' if saving >= 0 else 'more'}."
        )
    elif even and even["total"] is None:
        yield "No equal dampers were found that meet the limits."


def largest(analysis: Analysis) -> str:
    if analysis.criterion and not analysis.peaks:
        found = analysis.criterion
        return f"the criterion is {number(found.verified or found.value)} {found.unit}".strip()
    drift = max(drift.verified or drift.peak for drift in analysis.drifts)
    return f"the largest drift is {number(drift)} {unit_of(analysis, 'drift')}"


def _worst_drifts(design: Design) -> Iterator[str]:
    """Each frame's own, which may be in different storeys."""
    as_ratio = has_ratios(design)
    unit = "%" if as_ratio else f" {unit_of(design, 'drift')}"
    for level in dict.fromkeys(each.level for each in design.drifts) if design.peaks else ():
        own = [in_percent(each) if as_ratio else each for each in design.drifts if each.level == level]
        bare, damped = (
            max(own, key=lambda each: each.bare or 0.0),
            max(own, key=lambda each: each.verified or each.peak),
        )
        before = "unknown" if bare.bare is None else f"{number(bare.bare, 3)}{unit} ({bare.name})"
        after = f"{number(damped.verified or damped.peak, 3)}{unit} ({damped.name})"
        subject = f"The largest drift at level {level}" if level else "The largest drift"
        yield f"{subject} is {before} bare, and {after} with the dampers."


def retries(analysis: Analysis) -> Iterator[str]:
    if steps := analysis.retried_steps:
        yield f"OpenSees retried {steps:,} time {'step' if steps == 1 else 'steps'} with other settings."


def against_target(count: int, fit: TargetResult, level: str = "") -> str:
    motions = f"{count} motion{'s' * (count > 1)}" + (f" of level {level}" if level else "")
    selected = f", selected from {fit.candidates}," if fit.candidates > count else ""
    measure = f"{MEASURES[fit.measure]} " if fit.measure != "geomean" else ""
    raised = f" All were raised by {fit.common_factor:.4g} to keep the floor." if fit.common_factor > 1 else ""
    return (
        f"From {fit.range[0]:.4g} to {fit.range[1]:.4g} s, the mean {measure}spectrum of the {motions}{selected} is at "
        f"least {fit.lowest_ratio:.3f} of the target (at {fit.lowest_period:.3g} s).{raised}"
    )


def scaling(analysis: Analysis) -> Iterator[str]:
    for suite in analysis.suites:
        if suite.target:
            yield against_target(len(suite.motions), suite.target, suite.level)


def _costs(design: Design) -> Iterator[str]:
    total, best = sum(design.sizes.values()), "" if design.status == "feasible" else " of the best design found"
    yield f"Total size{best}: {number(total)} {design.size_unit}"
    if design.study["costs"]["objective"] == "force":
        yield f"Largest damper force: {number(design.cost)} {unit_of(design, 'force')}"
    elif design.budget or not math.isclose(design.cost, total):
        parts = ", ".join(f"{name} {number(value)}" for name, value in design.costs.items())
        budget = f" of a budget of {number(design.budget)}" if design.budget else ""
        yield f"Cost: {number(design.cost)}{budget}" + (f" ({parts})" if len(design.costs) > 1 else "")
    if design.ramp and design.ramp.sizes != design.sizes:
        ratio = f", at {design.ramp.max_ratio:.4f} of the limit" if design.ramp.max_ratio else ""
        yield f"Before the finishing step, plain RAMP cost {number(design.ramp.cost)}{ratio}."
    if constants := {name: value for name, value in design.chosen.items() if isinstance(value, float)}:
        yield "The damper's constants: " + ", ".join(f"{name} = {value:.5g}" for name, value in constants.items())


def _route(design: Design) -> Iterator[str]:
    route = design.route
    if route is None or not (route.hinges or route.reason):
        return
    taken = f"The search ran on the frame's own {route.hinges:,} hinges."
    if route.reason:
        taken = f"The search ran on a stand-in for the frame, and not on its hinges, because {route.reason}."
    if route.difference is not None:
        taken += f" Uncorrected, the native peaks differ from OpenSees' by up to {route.difference:.1%} of a limit."
    yield taken


def _starts(design: Design) -> Iterator[str]:
    if (starts := design.starts) and starts.tried > 1:
        doubt = " A better design may lie in a valley that none reached." if starts.agreed == 1 else ""
        yield f"Of {starts.tried} starts, {starts.agreed} ended within 1% of the best.{doubt}"


def findings(design: Design) -> Iterator[str]:
    check = design.verification
    if any(design.sizes.values()) or design.status != "feasible" or design.budget:
        yield from _costs(design)
        yield from _saving(design)
        yield from _worst_drifts(design) if any(design.sizes.values()) else ()
    else:
        yield "The frame meets its limits without dampers."
    if check and design.criterion:
        yield f"OpenSees ran {listed(check.records, 3)}: it differs from the linear model by {check.difference:.1e}."
        if check.max_ratio is not None:
            runs = "simulated mean" if simulated(design) else "response"
            yield f"The worst {runs} is {check.max_ratio:.4f} of its limit."
    elif check and check.max_ratio is not None:
        yield f"OpenSees ran {listed(check.records)}: the worst response is {check.max_ratio:.4f} of its limit."
    elif check:
        yield f"OpenSees ran {listed(check.records)}: {largest(design)}."
    if design.blocking:
        yield "Over the limit: " + listed([f"{name} ({design.ratios[name]:.3f})" for name in design.blocking])
    if design.status == "infeasible":
        larger = "add stronger dampers to the catalogue" if design.method == "catalogue" else "raise dampers.max_size"
        yield (
            "The budget doesn't buy the limits: raise it, or relax them."
            if design.budget
            else f"Relax those limits or the site rules, {larger}, add locations, or stiffen the braces or the frame."
        )
    yield from scaling(design)
    yield from _route(design)
    yield from _starts(design)
    yield from retries(design)
    reused = f" ({design.reused:,} kept from an earlier run)" if design.reused else ""
    engine = "native engine, corrected by OpenSees" if design.corrected else f"{design.engine} engine"
    yield (
        f"Method {design.method} on the {engine}: {design.analyses['native']:,} native and "
        f"{design.analyses['opensees']:,} OpenSees analyses{reused} in {design.seconds['total']:.1f} s."
    )
