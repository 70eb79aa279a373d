"""A study file and a result, as the flags change them."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ops_dampers as od
from ops_dampers.errors import InputError, blame

if TYPE_CHECKING:
    from ops_dampers.study.definition import Study


def load(path: Path, folder: Path | None, suite: str | None) -> "Study":
    from ops_dampers.motions.suites import locate_suite

    study = od.load_study(path)
    changes: dict[str, Any] = {}
    if suite:
        with blame("--suite"):
            changes = {"suite": locate_suite(suite)}
        if study.records is None:
            return replace(study, records=od.Records(suite=changes["suite"], directory=folder))
        if changes["suite"] != study.records.suite:
            changes |= dict.fromkeys(("files", "names", "directory", "dt", "units")) | {"peer_factors": False}
    if study.records is None:
        return study
    if folder:
        changes["directory"] = folder
    return replace(study, records=replace(study.records, **changes))


def override(study: "Study", method: str | None, groups: str | None, budget: float | None) -> "Study":
    """The flags replace the study's keys, and any of its method's keys that would then have no meaning."""
    from ops_dampers.methods import DISCRETE

    flags: dict[str, Any] = {"name": method, "groups": groups, "budget": budget}
    try:
        asked = od.Method(flags["name"], groups=flags["groups"])
        costs = study.costs if budget is None else replace(study.costs, budget=budget)
    except InputError as error:
        raise InputError(error.problem, "--method" if error.key == "name" else f"--{error.key}") from None
    name = asked.name or ("ramp" if groups and study.method_name not in DISCRETE else study.method_name)
    kept = replace(study.method, name=name) if name == study.method_name else od.Method(name)
    count = asked.groups or (study.method.groups if name in DISCRETE else None)
    return replace(study, costs=costs, method=replace(kept, groups=count))


def given_design(path: Path | None, study: "Study") -> Any:
    """A whole result, or just the sizes of a file that has no more."""
    from ops_dampers.output.result_file import read_fields

    if path is None:
        return None
    data = read_fields(path)
    if "status" in data and "versions" in data:
        return od.load_result(path)
    if data.get("units", study.units) != study.units:
        raise InputError(f"is {data['units']}, but the study's is {study.units}; design again", "units", str(path))
    return data["sizes"]
