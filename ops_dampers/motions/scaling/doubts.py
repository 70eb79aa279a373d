"""Warnings about motions that are probably not what the user thinks, or not what a reviewer would accept."""

from collections.abc import Iterator, Sequence

from ops_dampers.motions.record import Motion
from ops_dampers.text import listed
from ops_dampers.units import ANGULAR, GRAVITY

USUAL_SCALES = (0.25, 4.0)
_FOR_A_MEAN = 7


def implausible(motions: Sequence[Motion]) -> Iterator[str]:
    for motion in motions:
        for record, scale in zip(motion.records, map(abs, motion.scales), strict=True):
            peak, values = record.pga * scale / GRAVITY, record.acceleration
            if record.units != ANGULAR and not 0.005 <= peak <= 4:
                yield f"Record {record.name} peaks at {peak:.3g} g, which is implausible; check its units and scale."
            elif not 0.05 <= scale <= 20:
                yield f"Record {record.name} is scaled by {scale:.3g}, which is implausible; check its units."
            if peak and (values.min() >= 0 or values.max() <= 0):
                yield f"Record {record.name} never changes sign; check that it is a history of ground acceleration."


def extreme_factors(motions: Sequence[Motion], scale: float, small_too: bool) -> Iterator[str]:
    least, most = USUAL_SCALES
    factors = {motion.name: motion.scale * scale for motion in motions}
    if far := [f"{name} ({by:.3g})" for name, by in factors.items() if by > most or (small_too and by < least)]:
        yield (
            f"Scale factors outside {least:g} to {most:g} are extreme, and such records may not be like real shaking "
            f"of that strength: {listed(far)}."
        )


def too_few_for_a_mean(count: int) -> Iterator[str]:
    if count < _FOR_A_MEAN:
        yield (
            f"The mean is over only {count} motion{'s' * (count > 1)}. Codes commonly ask for at least "
            f"{_FOR_A_MEAN}, and for the largest response with fewer; add motions, or set statistic = 'max'."
        )
