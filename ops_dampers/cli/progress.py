"""Progress on standard error: a spinner on a terminal, and a line now and then in a log."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

_QUIET_SECONDS = 10.0


@contextmanager
def show_progress() -> Iterator[Callable[[str], None]]:
    console = Console(stderr=True)
    if console.is_terminal:
        with console.status("Reading the study") as status:
            yield lambda line: status.update(Text(line))
        return
    stages: set[str] = set()
    last = time.monotonic()

    def log(line: str) -> None:
        nonlocal last
        stage = re.split("[,:]", line)[0]
        if stage not in stages or time.monotonic() - last > _QUIET_SECONDS:
            print(line, file=sys.stderr, flush=True)
            stages.add(stage)
            last = time.monotonic()

    yield log
