"""A result's tables as text, for the terminal, the report and notebooks alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ops_dampers.output import verdict
from ops_dampers.output.wording import (
    TITLES,
    acts_on,
    column,
    has_ratios,
    in_percent,
    limit_heading,
    number,
    simulated,
    title_of,
    unit_of,
)
from ops_dampers.results.analysis import Analysis, ResponseResult
from ops_dampers.results.design import Design
from ops_dampers.results.suite import SuiteResult
from ops_dampers.results.tradeoff import Curve
from ops_dampers.text import listed
from ops_dampers.units import GRAVITY, Units

_DETAILS = {
    "frequency": "Frequency of the dominant mode (Hz)",
    "damping_ratio": "Damping ratio of the dominant mode",
    "true_peak": "Peak over all frequencies (s²)",
    "true_peak_frequency": "Frequency of that peak (Hz)",
    "true_peak_uniform": "The same, with the total spread evenly (s²)",
    "true_peak_first_location": "The same, with it all at the first location (s²)",
    "peak_factor": "Peak factor",
    "intensity": "Intensity of the noise ({length}²/s³)",
    "standard_error": "Standard error of the simulated mean ({length})",
    "pulse_energy_native": "Energy integral after a pulse, native ({energy}·s)",
    "pulse_energy_opensees": "Energy integral after a pulse, OpenSees ({energy}·s)",
}


@dataclass(frozen=True)
class Table:
    """This is one table of a result, for the screen or the report.

    A heading's second line is its unit. The columns in `text` are words, and the others numbers.
    """

    title: str
    columns: Mapping[str, Sequence[str]]
    text: tuple[str, ...]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def _optional(columns: Mapping[str, Sequence[float | None]], digits: int = 4) -> dict[str, list[str]]:
    return {heading: column(values, digits) for heading, values in columns.items() if any(values)}


def modes(analysis: Analysis) -> Table:
    count, units = len(analysis.periods), Units.parse(analysis.units)
    columns = {
        "Mode": [str(mode + 1) for mode in range(count)],
        "Period\ns": [f"{period:.4f}" for period in analysis.periods],
        "Damping": [f"{ratio:.2%}" for ratio in analysis.damping_ratios],
    }
    title = f"Modes of the bare frame, of mass {number(analysis.mass)} {units.mass}"
    if damped := analysis.evidence.get("modes") if isinstance(analysis, Design) else None:
        periods, ratios = ([*damped[key], *[None] * count][:count] for key in ("periods", "damping_ratios"))
        added = [ratio and ratio - bare for ratio, bare in zip(ratios, analysis.damping_ratios, strict=True)]
        columns["Period with dampers\ns"] = ["-" if period is None else f"{period:.4f}" for period in periods]
        for heading, values in (("Damping with dampers", ratios), ("Added", added)):
            columns[heading] = ["-" if ratio is None else f"{ratio:z.2%}" for ratio in values]
        title += "; with dampers, " + (
            "an equivalent linear estimate" if damped["estimated"] else "by the nearest complex mode"
        )
    return Table(title, columns, ("Mode",))


def groups(design: Design) -> Table:
    force, length, own = unit_of(design, "force"), unit_of(design, "stroke"), design.groups
    columns = {
        "Group": [group.name for group in own],
        "Count": [str(len(group.locations)) for group in own],
        f"Size\n{design.size_unit}": column([group.size for group in own], 5),
    }
    columns |= _optional(
        {
            f"Force\n{force}": [group.force for group in own],
            f"Capacity\n{force}": [group.force_capacity for group in own],
            f"Stroke\n{length}": [group.stroke for group in own],
            f"Capacity\n{length}": [group.stroke_capacity for group in own],
            f"Test velocity\n{length}/s": [group.velocity_capacity for group in own],
            "Price\neach": [group.price for group in own],
        }
    )
    return Table("Sizes to order", columns, ("Group",))


def dampers(analysis: Analysis) -> Table:
    force, length = unit_of(analysis, "force"), unit_of(analysis, "stroke")
    bought = analysis.groups if isinstance(analysis, Design) else ()
    names = {location: group.name for group in bought for location in group.locations}
    used = [damper for damper in analysis.dampers if damper.size > 0]
    columns = {
        "Location": [damper.name for damper in used],
        "Nodes": [" to ".join(map(str, damper.nodes)) for damper in used],
        "Acts on": [acts_on(damper) for damper in used],
        **({"Group": [names[damper.name] for damper in used]} if names else {}),
        f"Size\n{analysis.size_unit}": column([damper.size for damper in used], 5),
    }
    columns |= _optional(
        {
            f"Slip force\n{force}": [damper.law.get("slip_force") for damper in used],
            f"Relief force\n{force}": [damper.law.get("relief_force") for damper in used],
            f"Pad area\n{length}²": [damper.law.get("area") for damper in used],
            "Shear\nstrain": [damper.law.get("shear_strain") for damper in used],
            f"Brace\n{force}/{length}": [damper.brace_stiffness for damper in used],
            f"Force\n{force}": [damper.force for damper in used],
            f"Stroke\n{length}": [damper.stroke for damper in used],
        }
    )
    title = f"Dampers, at {len(used)} of {len(analysis.dampers)} locations"
    return Table(title, columns, ("Location", "Nodes", "Acts on", "Group"))


def capacities(analysis: Analysis) -> Table:
    force, length = unit_of(analysis, "force"), unit_of(analysis, "stroke")
    used = [damper for damper in analysis.dampers if damper.size > 0 and damper.force]
    figures = {
        f"Peak velocity\n{length}/s": [damper.velocity for damper in used],
        f"Force capacity\n{force}": [damper.force_capacity for damper in used],
        f"Stroke capacity\n{length}": [damper.stroke_capacity for damper in used],
        f"Test velocity\n{length}/s": [damper.velocity_capacity for damper in used],
    }
    columns = {"Location": [damper.name for damper in used], **_optional(figures)}
    columns |= {"Governing record": [damper.record for damper in used]} if analysis.peaks else {}
    has_margins = any(
        (each.force_capacity, each.stroke_capacity, each.velocity_capacity) != (each.force, each.stroke, each.velocity)
        for each in used
    )
    title = "What each damper must bear, " + (
        "with its margins" if has_margins else "with no margin: the study sets none"
    )
    return Table(title, columns, ("Location", "Governing record"))


def _series(analysis: Analysis, responses: Sequence[ResponseResult]) -> dict[str, list[float | None]]:
    series: dict[str, list[float | None]] = {
        "Limit": [each.limit for each in responses],
        "Bare": [each.bare for each in responses],
        "Damped": [each.peak if any(analysis.sizes.values()) else None for each in responses],
        "Simulated" if simulated(analysis) else "OpenSees": [each.verified for each in responses],
    }
    return {heading: values for heading, values in series.items() if any(value is not None for value in values)}


def _judged(responses: Sequence[ResponseResult]) -> dict[str, list[str]]:
    columns = {
        "Of limit": [f"{(each.verified or each.peak) / each.limit:.3f}" if each.limit else "" for each in responses],
        "Level": [each.level for each in responses],
        "Worst record": [each.record for each in responses],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def drifts(analysis: Analysis) -> Table:
    """In percent if the storeys' heights are known, and then the design's own as a length too."""
    as_ratio, unit = has_ratios(analysis), unit_of(analysis, "drift")
    own = [in_percent(each) if as_ratio else each for each in analysis.drifts]
    series = _series(analysis, own)
    cells = iter(column([value for values in series.values() for value in values]))
    columns = {"Drift": [each.name for each in own]}
    columns |= {f"{name}\n%" if as_ratio else name: [next(cells) for _ in own] for name in series}
    if as_ratio:
        columns[f"Peak\n{unit}"] = column([each.verified or each.peak for each in analysis.drifts])
    over = "the mean over the motions" if analysis.statistic == "mean" else "the largest over the motions"
    title = title_of(analysis, "drift") + (" ratio" if as_ratio else f" ({unit})")
    if len(analysis.peaks) > 1:
        title += f", {over}"
    return Table(title, columns | _judged(own), ("Drift", "Level", "Worst record"))


def _is_of_interest(responses: Sequence[ResponseResult]) -> bool:
    """Not if they are all zero, to within round-off, as a linear frame's residual drifts are."""
    return any(max(each.peak, each.bare or 0.0) > 1e-10 for each in responses)


def responses(analysis: Analysis) -> Table:
    """The worst of each quantity at each level: the nearest to its limit, or else the largest.

    The bare frame's is its own largest, wherever that is.
    """
    kinds: dict[tuple[str, str, str], list[ResponseResult]] = {}
    as_ratio = has_ratios(analysis)
    for each in analysis.responses:
        axis = each.name if each.quantity == "base_shear" else ""
        kinds.setdefault((each.quantity, each.level, axis), []).append(
            in_percent(each) if as_ratio and each.height else each
        )
    shown = [own for own in kinds.values() if _is_of_interest(own)]
    bare = [max(own, key=lambda each: each.bare or 0.0) for own in shown]
    chosen = [max(own, key=lambda each: (each.peak / (each.limit or math.inf), each.peak)) for own in shown]
    series = _series(analysis, [replace(each, bare=other.bare) for each, other in zip(chosen, bare, strict=True)])
    rows = [column(values) for values in zip(*series.values(), strict=True)]
    columns = {
        "Response": [TITLES[each.quantity] for each in chosen],
        "Unit": ["%" if as_ratio and each.height else unit_of(analysis, each.quantity) for each in chosen],
    }
    for k, heading in enumerate(series):
        columns[heading] = [row[k] for row in rows]
        if heading == "Bare":
            columns["Bare at"] = [each.name if each.bare is not None else "" for each in bare]
    if any(analysis.sizes.values()):
        columns["Damped at"] = [each.name for each in chosen]
    elif chosen != bare:
        columns["Nearest its limit"] = [each.name for each in chosen]
    text = ("Response", "Unit", "Bare at", "Damped at", "Nearest its limit", "Level", "Worst record")
    return Table("The worst of the other responses", columns | _judged(chosen), text)


def criterion(analysis: Analysis) -> Table:
    found, values = analysis.criterion, {}
    if found:
        unit = f" ({found.unit})" if found.unit else ""
        units = {"length": unit_of(analysis, "stroke"), "energy": unit_of(analysis, "energy")}
        values = {
            f"Largest, bare{unit}": found.bare,
            f"Largest, with the dampers{unit}": found.value,
            f"The same, from the runs that check it{unit}": found.verified,
            **{_DETAILS.get(name, name).format(**units): value for name, value in found.details.items()},
        }
    known = {name: number(value) for name, value in values.items() if value is not None}
    return Table(
        TITLES[found.kind] if found else "", {"Figure": list(known), "Value": list(known.values())}, ("Figure",)
    )


def path(design: Design) -> Table:
    """Where the governing drifts change."""
    points = [
        point for point, before in zip(design.path, (None, *design.path), strict=False)
        if before is None or point.governing != before.governing or point is design.path[-1]
    ]  # fmt: skip
    columns = {
        "Budget": column([point.cost for point in points]),
        f"Least\n{design.criterion.unit if design.criterion else ''}": column([point.value for point in points]),
        "Dampers": [str(sum(size > 0 for size in point.sizes)) for point in points],
        "Governed from here by": [", ".join(point.governing) for point in points],
    }
    return Table("The best design for each budget", columns, ("Governed from here by",))


def constants(design: Design) -> Table:
    """Where a law has more to it than the size."""
    used = [damper for damper in design.dampers if len(damper.law) > 1]
    names = [name for name in (used[0].law if used else ()) if not name.startswith("arm_")]
    columns = {name.replace("_", " ").capitalize(): column([damper.law[name] for damper in used]) for name in names}
    has_arms = any("arm_1_damping" in damper.law for damper in used)
    arms = "; schedule.csv has their Maxwell arms" if has_arms else ""
    title = f"Constants of the dampers' laws, in {design.units} and seconds{arms}"
    return Table(title, {"Location": [damper.name for damper in used], **columns}, ("Location",))


def motions_of(suites: Sequence[SuiteResult]) -> Table:
    own = [(suite.level, motion) for suite in suites for motion in suite.motions]
    columns = {
        "Motion": [" + ".join(motion.records) for _, motion in own],
        "Level": [level for level, _ in own],
        "Event": [motion.event for _, motion in own],
        "Station": [motion.station for _, motion in own],
        "Components": [", ".join(filter(None, motion.components)) for _, motion in own],
        "Scale": [f"{motion.scale:.3f}" for _, motion in own],
        "Misfit": ["" if motion.misfit is None else f"{motion.misfit:.3f}" for _, motion in own],
    }
    text = ("Motion", "Level", "Event", "Station", "Components")
    return Table("Motions", {heading: cells for heading, cells in columns.items() if any(cells)}, text)


def motions(design: Design) -> Table:
    """Empty where it would only repeat the table of records."""
    table = motions_of(design.suites)
    return table if table.columns.keys() - {"Motion", "Level", "Scale"} else Table(table.title, {}, ())


def records(design: Design) -> Table:
    own = design.records
    columns = {
        "Record": [each["name"] for each in own],
        **({"Level": [each["level"] for each in own]} if any(each["level"] for each in own) else {}),
        "Step\ns": [f"{each['dt']:g}" for each in own],
        "Points": [str(each["points"]) for each in own],
        "Read as": [each["units"] for each in own],
        "Scale": [f"{each['scale']:.4g}" for each in own],
        "Scaled peak\ng": [
            f"{each['pga'] * abs(each['scale']) / GRAVITY:.3f}" if "rad" not in each["units"] else "-" for each in own
        ],
        "Checksum": [each["sha256"][:8] for each in own],
    }
    return Table("Records", columns, ("Record", "Level", "Read as"))


def verification(design: Design) -> Table:
    rows = {}
    if check := design.verification:
        rows = {
            "Run in OpenSees": listed(check.records, len(check.records)),
            "Worst response over its limit": "" if check.max_ratio is None else f"{check.max_ratio:.4f}",
        }
        if design.engine == "native":
            rows["Largest difference from the native engine"] = f"{check.difference:.1e}"
    known = {
        name: text
        for name, text in {**rows, "Searched on": listed(design.active_records, len(design.active_records))}.items()
        if text
    }
    return Table("Verification", {"Item": list(known), "Finding": list(known.values())}, ("Item", "Finding"))


def tradeoff(curve: Curve) -> Table:
    columns = {
        limit_heading(curve): [f"{point.limit:g}" for point in curve.points],
        f"Cost\n{curve.cost_unit}": column([point.cost for point in curve.points], 5),
        "Dampers": [str(sum(size > 0 for size in point.sizes.values())) for point in curve.points],
        "Of limit": [f"{point.max_ratio:.4f}" for point in curve.points],
        "Status": [verdict.point_label(curve, point) for point in curve.points],
    }
    return Table("The cost of each drift limit", columns, ("Status",))


OF_A_DESIGN = (capacities, groups, constants, criterion, path, drifts, responses, motions, records, modes, verification)
