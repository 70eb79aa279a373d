"""The study file that `init --script` writes."""

from ops_dampers.errors import InputError
from ops_dampers.scaffold.inspection import Inspection
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.script import Script
from ops_dampers.text import to_toml

ASSUMED_DAMPING = 0.025
_PLAIN_RECORDS = ("# dt = 0.02  # the files' time step, in seconds", '# units = "g"  # or m/s2, cm/s2, ...')


def _arguments(script: Script) -> str:
    try:
        return to_toml(script.arguments)
    except InputError as error:
        raise InputError(f"{error.problem}; make it the default in the function", "--argument") from None


def _row(item: Location | Drift) -> str:
    direction = f', direction = "{item.direction}"' if item.direction else ""
    height = f", height = {item.height:.6g}" if isinstance(item, Drift) and item.height else ""
    return f"    {{ name = {to_toml(item.name)}, nodes = {list(item.nodes)}{direction}{height} }},"


def starter(found: Inspection, script: Script, path: str, units: str | None, records: str, is_plain: bool) -> str:
    """`is_plain` says that the records' files don't state their step or their units."""
    directions = sorted({drift.direction for drift in found.drifts})
    turning = (
        'angle = [0, 90]  # each record acts along each axis in turn; for pairs, use direction = ["{}", "{}"] alone'
    )
    kind = "rayleigh" if len(found.periods) > 1 else "stiffness"
    damping = [
        "[damping]  # the script sets none, so this is an assumption",
        f'kind = "{kind}"',
        f"ratio = {ASSUMED_DAMPING}",
    ]
    if found.upper_mode > 2:
        damping.append(f"modes = [1, {found.upper_mode}]  # the first two have like periods")
    lines = [
        "# Set the units, the records' path and the limit. Check the locations and drifts against the picture.",
        "format = 1",
        f'units = "{units or "?"}"  # those of the script, as force-length: kN-m, N-m, N-mm, kip-in, kip-ft, ...',
        "",
        "# Where a damper may go: a diagonal between two nodes, or with a direction, a device that acts on drift.",
        "locations = [",
        *map(_row, found.locations),
        "]",
        "drifts = [",
        *map(_row, found.drifts),
        "]",
        "",
        "[structure]",
        'kind = "script"',
        f"path = {to_toml(path)}  # run as code, unchanged",
        *([f"function = {to_toml(script.function)}"] if script.function else []),
        *([f"arguments = {_arguments(script)}"] if script.arguments else []),
        *([f"model = {found.model}  # of the several that the script builds"] if found.model else []),
        "",
        *([] if found.damped else [*damping, ""]),
        "[dampers]",
        'device = "viscous"',
        f"max_size = {found.max_size:.0f}" if found.max_size >= 1 else f"max_size = {found.max_size}",
        "",
        "[records]",
        f"files = [{to_toml(records)}]",
        *(_PLAIN_RECORDS if is_plain else ()),
        f'direction = "{directions[0]}"',
        *([turning.format(*directions)] if len(directions) > 1 else []),
        "",
        "[limits]",
        "drift_ratio = 0.01" if found.drawing.axes else 'drift = "60%"  # of the bare frame\'s worst; or a length',
        "",
        "# [method]",
        "# groups = 2  # the most sizes to buy",
    ]
    return "\n".join(lines) + "\n"
