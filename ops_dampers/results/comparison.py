"""The differences between the two engines, as plain data."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RecordComparison:
    """Differences between the engines' drifts: over the history, and between peaks, each over the peak.

    `responses` has the difference between peaks for every quantity.
    """

    name: str
    history_difference: float
    peak_difference: float
    responses: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Both engines on one case. The differences are the largest among `records`.

    `seconds` is each engine's time for all the records, OpenSees being spread over its workers.
    """

    history_difference: float
    peak_difference: float
    responses: dict[str, float]
    records: tuple[RecordComparison, ...]
    seconds: dict[str, float]
    synthetic: bool
    warnings: tuple[str, ...]
