"""Reading the hinges during an earthquake, by OpenSees' own recorders, which cost far less than asking each step."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.opensees.hinges.gauges import HingeGauges
from ops_dampers.engines.opensees.library import opensees


class HingeRecorder:
    """A context in which the model now in this process, which must be at rest, is recorded by any `gauges`."""

    def __init__(self, gauges: HingeGauges | None) -> None:
        self._gauges, self._recorders = gauges, gauges.recorders if gauges else []
        self._folder = TemporaryDirectory(prefix="ops-dampers-", ignore_cleanup_errors=True) if gauges else None
        self._paths: list[Path] = []

    def __enter__(self) -> Self:
        if self._folder:
            for number, (query, elements, _) in enumerate(self._recorders):
                self._paths.append(Path(self._folder.name) / f"{number}.bin")
                opensees().recorder("Element", "-binary", str(self._paths[-1]), "-ele", *elements, *query)
            opensees().record()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        if self._folder:
            self._folder.cleanup()

    def stop(self) -> None:
        opensees().remove("recorders")

    def histories(self) -> dict[Quantity, Array]:
        """With a row for each step that OpenSees took, in single precision. They are empty if a file was cut short."""
        self.stop()
        recorded = self._recorded()
        found = np.zeros((2, 0, 0)) if self._gauges is None or recorded is None else self._gauges.read(recorded)
        deformations, forces = found.astype(np.float32)
        return {"hinge_deformation": deformations, "hinge_force": forces}

    def _recorded(self) -> Array | None:
        parts = []
        for path, (_, _, width) in zip(self._paths, self._recorders, strict=True):
            row = np.dtype([("values", float, (width,)), ("newline", np.uint8)])
            if not path.exists() or path.stat().st_size % row.itemsize:
                return None
            parts.append(np.fromfile(path, row)["values"])
        return np.hstack(parts) if len({len(part) for part in parts}) == 1 and len(parts[0]) else None
