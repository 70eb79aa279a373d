"""How a command ends."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from ops_dampers.errors import AnalysisError, InputError

NO_FEASIBLE_DESIGN, BAD_INPUT, ANALYSIS_FAILURE, INTERRUPTED = 1, 2, 3, 130


@contextmanager
def exit_codes() -> Iterator[None]:
    try:
        yield
    except (InputError, AnalysisError) as error:
        print(f"error: {error}", file=sys.stderr)
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else ANALYSIS_FAILURE) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise
    except Exception:  # Python's own exit code would read as "no feasible design"
        traceback.print_exc()
        print("error: this is a fault in ops-dampers; please report it with the lines above", file=sys.stderr)
        raise typer.Exit(ANALYSIS_FAILURE) from None
