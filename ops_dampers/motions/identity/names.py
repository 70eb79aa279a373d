"""What a file's name says of its record. It is used only for what the header leaves out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import Literal, NamedTuple

from ops_dampers.motions.identity.components import at_right_angles, is_vertical, parse_component

_PEER = re.compile(r"RSN_?(\d+)_([^_]+)_(.+)", re.IGNORECASE)
_RUN_ON = re.compile(r"(.*?)(DWN|VERT?|VRT|UP|UD|DN|NS|EW|H[NLGH][ENZ123]|[NS]\d\d[EW]|\d{3}|[ENWLTVZ])")
_WORD = re.compile(r"(?<![a-z])(?:n-s|e-w|u-d)(?![a-z])|(?<![a-z\d])[a-z]{1,2}\d+[a-z]?(?![a-z\d])|[a-z]+|\d+", re.I)


class Reading(NamedTuple):
    """A name is read as a `station` and a `component`.

    A ``word`` such as UD is sure. A ``letter`` may be one of an alphabet, and a ``hint`` a serial number or the end
    of some word, so those two count only if the other names bear them out.
    """

    station: str
    component: str
    evidence: Literal["word", "letter", "hint"]
    event: str = ""


def sequence_number(name: str) -> int | None:
    """PEER's record sequence number, which all the components of a recording share."""
    return int(found[1]) if (found := re.match(r"RSN_?(\d{1,9})(?!\d)", name, re.IGNORECASE)) else None


def read_name(path: PurePath) -> Reading | None:
    stem, suffix = path.stem, path.suffix[1:]
    if re.fullmatch(r"(ns|ew|ud)[12]?|up|dwn", suffix, re.IGNORECASE):
        return Reading(stem, suffix.upper(), "word")
    if peer := _PEER.fullmatch(stem):
        found = _in_words(peer[3]) or _run_on(peer[3].upper())
        return found and found._replace(evidence="word", event=peer[2])
    found = _in_words(stem) or _run_on(stem)
    return found and found._replace(station=found.station or path.parent.name)


def _in_words(stem: str) -> Reading | None:
    """The last word that names a direction. A letter or a number must end the name."""
    for word in reversed(list(_WORD.finditer(stem))):
        text, rest = word[0], (stem[: word.start()] + stem[word.end() :]).strip("-_. ")
        last, apart = word.end() == len(stem), not stem[: word.start()][-1:].isalnum()
        if not parse_component(text):
            if last and (lettered := re.fullmatch(r"(.*\d)([a-z])", stem, re.IGNORECASE)) and parse_component(stem[-1]):
                return Reading(lettered[1], lettered[2].upper(), "letter")
        elif text.isdecimal():
            if last and (apart or len(text) == 3):
                return Reading(rest, text, "hint")
        elif len(text) == 1:
            if last:
                return Reading(rest, text.upper(), "letter")
        elif last or text.isupper() or text.lower() in ("ns", "ew", "ud", "dwn", "vert", "vertical"):
            return Reading(rest, text.upper(), "word")
    return None


def _run_on(stem: str) -> Reading | None:
    """A station's code with the component straight after it, as in ARLDWN."""
    found = _RUN_ON.fullmatch(stem)
    if not (found and found[1] and parse_component(found[2])):
        return None
    return Reading(found[1].strip("-_. "), found[2], "word" if found[2] == "DWN" else "hint")


def read_names(paths: Sequence[PurePath]) -> dict[PurePath, Reading]:
    """The readings that hold when the names are seen together."""
    readings = {path: reading for path in paths if (reading := read_name(path))}
    stations: dict[tuple[PurePath, str], list[str]] = defaultdict(list)
    for path, reading in readings.items():
        stations[path.parent, reading.station.lower()].append(reading.component)
    any_recording = any(map(_is_one_recording, stations.values()))

    def holds(path: PurePath, reading: Reading) -> bool:
        few = len(stations[path.parent, reading.station.lower()]) <= 3
        return reading.evidence == "word" or (few and (reading.evidence == "letter" or any_recording))

    return {path: reading for path, reading in readings.items() if holds(path, reading)}


def _is_one_recording(components: list[str]) -> bool:
    level = [component for component in components if not is_vertical(component)]
    with_vertical = len(components) == len(level) + 1
    return (len(level) == 2 and at_right_angles(*level)) or (with_vertical and len(level) in (1, 2))
