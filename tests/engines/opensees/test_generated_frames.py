"""Seeded frames against plain OpenSeesPy. `benchmarks/generated_frames.py` runs many more."""

import pytest
from generated.comparison import SET_UP_TOLERANCE, TOLERANCE, difference, package_peaks, reference_peaks
from generated.frame import generate

SEEDS = (13, 21, 55, 92, 98, 119, 129, 153, 160, 182, 193, 199, 244, 298)
"""Quick frames that have every value of every feature between them, in as many pairings as could be found."""


def feature_values(seeds):
    """Return each feature's name with each of its values, its absence included."""
    return {item for seed in seeds for item in vars(generate(seed).features).items()}


def test_the_seeds_cover_every_feature_value():
    assert feature_values(SEEDS) == feature_values(range(300))


@pytest.mark.parametrize("seed", SEEDS)
def test_peaks_agree_with_plain_opensees(ops, seed, tmp_path):
    frame = generate(seed)
    true = reference_peaks(frame)
    assert difference(reference_peaks(frame, "second"), true) <= SET_UP_TOLERANCE, "the reference is in doubt"
    found = package_peaks(frame, tmp_path)
    assert difference(found, true) <= TOLERANCE, f"{frame.features.listed()}\nfound {found}\ntrue {true}"
