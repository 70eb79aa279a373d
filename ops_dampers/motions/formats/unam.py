"""Mexico's standard acceleration file (ASA 2.0), as UNAM issues it: KEY : value lines, then channels in columns."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, read_values, stated
from ops_dampers.units import acceleration_unit

_HEADER_LINES = 300


def read_unam(lines: list[str]) -> list[Series] | None:
    head = [" ".join(line[:200].upper().split()) for line in lines[:_HEADER_LINES]]
    if not any(line.startswith("ARCHIVO ESTANDAR DE ACELERACI") for line in head[:20]):
        return None

    def entries(key: str) -> list[str]:
        return [line.partition(":")[2].strip() for line in head if line.startswith(key)]

    def by_channel(key: str) -> list[str]:
        """Channels 1 to 6 have one line, and 7 to 12 another."""
        return [value.strip() for entry in entries(key) for value in entry.split("/") if value.strip()]

    labels, steps, counts = map(by_channel, ("ORIENTACION", "INTERVALO DE MUESTREO", "NUM. TOTAL DE MUESTRAS"))
    rules = [index for index, line in enumerate(head) if line.startswith("---------+")]
    if not (rules and labels and len(labels) == len(steps) == len(counts)):
        raise InputError("has an ASA header that doesn't give each channel's direction, step and length; mend it")
    if len(set(counts)) > 1:
        raise InputError("has channels of different lengths; export the ones that you need as plain columns")
    points = int(stated(counts[0], "number of samples"))
    values = read_values(lines, rules[-1] + 1, points, 10, channels=len(labels))[0]
    units = re.sub(r"\(.*", "", "".join(entries("UNIDADES DE LOS DATOS"))).strip()
    return [
        Series(
            values[k :: len(labels)],
            stated(step, "sampling interval"),
            acceleration_unit(units) if units else None,
            k + 1,
            label,
            event=" ".join(entries("FECHA DEL SISMO") + entries("HORA EPICENTRO")),
            station="".join(entries("CLAVE DE LA ESTACION")),
            component=label,
        )
        for k, (label, step) in enumerate(zip(labels, steps, strict=True))
    ]
