"""The tables that a reviewer looks for: the checks, the forces in members, and the added damping."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ops_dampers.output.tables import Table
from ops_dampers.output.wording import column, has_ratios, unit_of
from ops_dampers.results.analysis import Analysis
from ops_dampers.results.checks import Check, ColumnResult, MemberResult
from ops_dampers.text import listed

ADDED_DAMPING = (
    "That is the ratio which, if every mode of the bare frame had it, would take as much energy from the same response "
    "as the dampers do."
)


def _filled(columns: Mapping[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    return {heading: cells for heading, cells in columns.items() if any(cell not in ("", "-") for cell in cells)}


def _figures(check: Check) -> list[str]:
    """The demand and the limit."""
    values = check.demand, check.limit
    whole = all(value is None or value == round(value) for value in values) and not check.unit
    demand, limit = ["-" if value is None else f"{value:,.0f}" for value in values] if whole else column(values)
    return [demand, limit if check.limit is None else f"{'≥' if check.at_least else '≤'} {limit}"]


def _as_shown(analysis: Analysis, check: Check) -> Check:
    """A drift is in percent, if its storey's height is known."""
    if check.rule not in ("Drift", "Residual drift") or check.limit is None or not has_ratios(analysis):
        return check
    scale = 100 / next(drift.height or 1.0 for drift in analysis.drifts if drift.name == check.where)
    return replace(check, demand=check.demand and scale * check.demand, limit=scale * check.limit, unit="%")


def checks(analysis: Analysis) -> Table:
    own = sorted(
        (_as_shown(analysis, check) for check in analysis.checks), key=lambda check: check.status == "not checked"
    )
    figures = list(map(_figures, own))
    columns = {
        "Rule": [check.rule for check in own],
        "Result": ["FAIL" if check.status == "fail" else check.status for check in own],
        "Level": [check.level for check in own],
        "Demand": [demand for demand, _ in figures],
        "Limit": [limit for _, limit in figures],
        "Unit": [check.unit for check in own],
        "Where": [check.where for check in own],
        "Governing case": [check.case for check in own],
    }
    text = ("Rule", "Level", "Unit", "Where", "Governing case", "Result")
    return Table("Each rule at its worst; no compliance with any code is claimed", _filled(columns), text)


def members(analysis: Analysis) -> Table:
    """For each member at each level, the part that is nearest to its limit, and the bare frame's worst such part."""
    nearest: dict[tuple[str, str, str], MemberResult] = {}
    bare: dict[tuple[object, ...], float] = {}
    for each in analysis.members:
        key = each.name, each.member, each.level
        nearest[key] = max(nearest.get(key, each), each, key=_share)
        if each.bare is not None:
            bare[_kind(each)] = max(bare.get(_kind(each), 0.0), each.bare)
    own = [replace(each, bare=bare.get(_kind(each))) for each in nearest.values()]
    figures = [column([each.limit, each.gravity, each.bare, each.peak, each.verified]) for each in own]
    headings = ("Limit", "Gravity", "Bare", "Damped" if any(analysis.sizes.values()) else "", "OpenSees")
    columns = {
        "Name": [each.name for each in own],
        "Member": [each.member for each in own],
        "Response": [f"{each.response} {each.part}".strip() for each in own],
        "Level": [each.level for each in own],
        "Unit": [each.unit for each in own],
        **{heading: [row[k] for row in figures] for k, heading in enumerate(headings) if heading},
        "Worst record": [each.record for each in own],
    }
    return Table("Limited members", _filled(columns), ("Name", "Member", "Response", "Level", "Unit", "Worst record"))


def _kind(member: MemberResult) -> tuple[object, ...]:
    """The same for the parts of a member that one limit holds for, such as its two ends."""
    return member.name, member.member, member.level, member.limit, "tension" in member.part


def _share(member: MemberResult) -> float:
    rest = max(-member.gravity, 0.0) if not member.limit else 0.0
    return ((member.verified or member.peak) + rest) / (member.limit + rest)


def _rise(column: ColumnResult) -> float:
    return max(column.compression - (column.bare_compression or 0), column.tension - (column.bare_tension or 0))


def columns(analysis: Analysis, most: int | None = None) -> Table:
    """With `most`, only so many: those whose forces the dampers raise most."""
    shown = {*sorted(analysis.columns, key=_rise, reverse=True)[:most]}
    own, unit = [each for each in analysis.columns if each in shown], unit_of(analysis, "force")
    fields = {
        f"Gravity\n{unit}": "gravity",
        f"Compression\nbare, {unit}": "bare_compression",
        f"Compression\ndamped, {unit}": "compression",
        f"Tension\nbare, {unit}": "bare_tension",
        f"Tension\ndamped, {unit}": "tension",
    }
    has_gravity = any(each.gravity for each in own)
    cells = iter(column([getattr(each, name) for name in fields.values() for each in own]))
    figures = {heading: [next(cells) for _ in own] for heading in fields}
    table = {
        "Column or support": [each.name for each in own],
        "Beside": [listed(each.beside, 2) for each in own],
        **dict(list(figures.items())[0 if has_gravity else 1 :]),
    }
    title = "Vertical forces beside the dampers, " + ("with gravity" if has_gravity else "without gravity")
    if len(own) < len(analysis.columns):
        title += f": the {len(own)} of {len(analysis.columns)} that they raise most"
    return Table(title, table, ("Column or support", "Beside"))


def added_damping(analysis: Analysis) -> Table:
    own = analysis.added_damping
    table = {
        "Level": [each.level for each in own],
        "Mean over the motions": [f"{each.ratio:.1%}" for each in own],
        "Least": [f"{each.least:.1%}" for each in own],
        "Most": [f"{each.most:.1%}" for each in own],
    }
    return Table("Added damping ratio, by energy", _filled(table), ("Level",))


OF_A_DESIGN = (checks, members, columns, added_damping)
