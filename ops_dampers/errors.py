"""The ways in which a run can fail: by its input, or in an analysis."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A study, script or record can't be used. The message names the input, the fault and the remedy.

    It is a `ValueError`. On the command line it gives exit code 2.

    Attributes
    ----------
    problem
        What is wrong, and what to do about it.
    key
        The input at fault, such as ``locations[3].nodes``. Positions count from 0.
    file
        The study file, if there is one.
    """

    def __init__(self, problem: str, key: str = "", file: str = "") -> None:
        super().__init__(problem, key, file)
        self.problem, self.key, self.file = problem, key, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)


class Instability(InputError):
    """A model can't stand, or has no stiffness against some load."""


class AnalysisError(RuntimeError):
    """An analysis could not be run or did not finish.

    It is a `RuntimeError`. On the command line it gives exit code 3. Limits that can't be met raise no error: the
    result's ``status`` says so.
    """


class RunFailure(AnalysisError):
    """One analysis did not converge, or the frame collapsed in it. Another design may fare better."""


class CheckFailure(AnalysisError):
    """OpenSees returned an answer that breaks a rule which holds in any model. Another set-up may not."""


class GravityFailure(AnalysisError):
    """A model's gravity analysis did not converge. The message is OpenSees'."""


def join_keys(outer: str, inner: str) -> str:
    return outer + ("." if outer and inner and not inner.startswith("[") else "") + inner


@contextmanager
def blame(key: str = "", file: str = "") -> Iterator[None]:
    """Place the input errors raised inside under `key` of `file`."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, join_keys(key, error.key), error.file or file) from None


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for a name that isn't one of `known`."""
    names = list(known)
    if close := get_close_matches(word, names, n=1, cutoff=0.75):
        return f"did you mean '{close[0]}'?"
    return f"choose from {', '.join(names[:24])}" + (", ..." if len(names) > 24 else "")
