"""The user's own OpenSees model."""

from collections.abc import Callable
from dataclasses import KW_ONLY, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from ops_dampers.errors import InputError
from ops_dampers.schema import Count, Integer, Listed, Name, as_path, current_folder, spec


def _source(value: Any) -> Any:
    return value if callable(value) else current_folder() / as_path(value)


@spec
class Script:
    """Your own OpenSees model, unchanged. It is run once, as code, in a separate process.

    Parameters
    ----------
    path
        A Python file, a Tcl file or a Jupyter notebook; or, from Python, a function that builds the model.
    function
        The function, or Tcl procedure, of that file to call. Without it the file is run as ``__main__``.
    arguments
        The arguments of that function, by name.
    model
        Which model to take, counted from 1, if the script builds several.
    parts
        Named lists of element tags. The hysteretic energy of each list is measured, and can be limited.
    permanent_patterns
        The tags of the load patterns that stay on during every earthquake, such as gravity and earth pressure. By
        default vertical loads stay, and lateral ones don't.
    kind
        The name of this class in a study file. In Python, leave it out.
    """

    path: Annotated[Path | str | Callable[..., object], PlainValidator(_source)]
    function: Name | None = None
    _: KW_ONLY
    arguments: dict[str, Any] | None = None
    model: Count | None = None
    parts: dict[Name, Annotated[tuple[Integer, ...], Field(min_length=1), Listed]] | None = None
    permanent_patterns: Annotated[tuple[Integer, ...], Listed] | None = None
    kind: Literal["script"] = field(default="script", repr=False)

    def __post_init__(self) -> None:
        if callable(self.path):
            if self.function is not None:
                raise InputError("names a function in a file, but path is already a function; drop it", "function")
        elif not Path(self.path).is_file():
            raise InputError(f"there is no file {self.path}; paths are relative to the study file", "path")
        elif self.arguments and self.function is None:
            raise InputError("are for a function; name the one that builds the model in function", "arguments")
