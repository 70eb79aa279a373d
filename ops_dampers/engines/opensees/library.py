"""Loading OpenSeesPy, or saying why it can't be loaded."""

import ctypes
import importlib
import importlib.util
import platform
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ops_dampers.errors import AnalysisError


@cache
def opensees() -> Any:
    """The module ``openseespy.opensees``."""
    # The Linux wheel of 3.7 carries a BLAS that its own loader can't find.
    wheel = importlib.util.find_spec("openseespylinux")
    for folder in (wheel and wheel.submodule_search_locations) or ():
        with suppress(OSError):
            ctypes.CDLL(str(Path(folder) / "lib" / "libblas.so.3"))
    try:
        return importlib.import_module("openseespy.opensees")
    except Exception as error:
        root: BaseException = error
        while root.__context__:  # OpenSeesPy hides the cause behind a message of its own
            root = root.__context__
        raise AnalysisError(
            f"OpenSeesPy can't be loaded: {root}. This is Python {platform.python_version()} on "
            f"{platform.system()} {platform.machine()}; its Linux wheel is for x86-64 only, and from version 3.8 "
            "needs Python 3.12. Shear buildings can be designed without it, unverified, with --verify none."
        ) from None
