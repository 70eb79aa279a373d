"""The responses of a design that the user gives."""

from collections.abc import Mapping

import numpy as np

from ops_dampers.analysis.description import Description
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.engines.base import EngineName
from ops_dampers.errors import InputError, suggest
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.analysis import Analysis


def sizes_by_name(prepared: PreparedStudy, sizes: Mapping[str, float] | None) -> Array:
    """The sizes in the order of the locations; zero for any that isn't named."""
    names = prepared.layout.location_names
    if not isinstance(sizes, Mapping | None):
        raise InputError("should map locations' names to sizes, as a result's sizes do", "sizes")
    for name, size in (sizes or {}).items():
        if name not in names:
            raise InputError(f"the study has no location '{name}'; {suggest(str(name), names)}", "sizes")
        if not (isinstance(size, int | float | np.number) and 0 <= size < np.inf):
            raise InputError(f"should be a number, zero or more, but is {size!r}", f"sizes.{name}")
    return np.array([(sizes or {}).get(name, 0.0) for name in names], dtype=float)


def run_analysis(prepared: RecordStudy, sizes: Array, engine: EngineName | None) -> Analysis:
    """By default on the native engine where that is exact, and in OpenSees otherwise."""
    prepared = prepared.tuned(sizes) or prepared
    if engine == "native" and not prepared.building.native_is_exact:
        stand_in = (
            "laws that were fitted to the model's hinges" if prepared.hinges else "a linear approximation of the model"
        )
        prepared.log.warn(f"These figures are from {stand_in}; OpenSees may differ.")
    analyser = prepared.analyser(engine or ("native" if prepared.building.native_is_exact else "opensees"))
    return Description(prepared, analyser, sizes).analysis()
