"""result.json."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ops_dampers.errors import InputError, blame
from ops_dampers.output.files import to_json
from ops_dampers.results.design import FORMAT, Design
from ops_dampers.text import read_text

NAME = "result.json"
_FIRST = ("status", "units", "method", "engine", "cost", "max_ratio", "sizes", "verification", "warnings")
_BULKY = ("drawing", "commands", "evidence", "guard", "recheck")


def result_json(design: Design) -> str:
    """The bulky keys come last, on one line each."""
    data = {**asdict(replace(design, recheck={})), "recheck": design.recheck}  # too large to copy
    bulky = "".join(f',\n  "{key}": {json.dumps(data.pop(key), allow_nan=False)}' for key in _BULKY)
    return (
        to_json({"format": FORMAT, **{key: data[key] for key in _FIRST}, **data}).removesuffix("\n}\n")
        + bulky
        + "\n}\n"
    )


def read_fields(path: Path) -> dict[str, Any]:
    """The content of a result file, or of the one in a folder."""
    path = path / NAME if path.is_dir() else path
    with blame(file=str(path)):
        try:
            data = json.loads(read_text(path))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"not valid JSON ({error}); give a {NAME} or its folder") from None
        if not isinstance(data, dict) or not isinstance(data.get("sizes"), dict):
            raise InputError(f'has no sizes; give a {NAME} or its folder, or a file like {{"sizes": {{"s1": 1000}}}}')
        number = data.pop("format", FORMAT)
        if number != FORMAT:
            raise InputError(f"is {number!r}, but this release reads up to {FORMAT}; upgrade ops-dampers", "format")
        return data


def read_result(path: Path) -> Design:
    try:
        return TypeAdapter(Design).validate_python(read_fields(path))
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"]))
        raise InputError(f"{fault['msg']}; the file is damaged, so design again", key, str(path)) from None
