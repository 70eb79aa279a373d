"""Tall 3D frames with real diagonals, and pairs of records for them."""

from dataclasses import replace

import numpy as np

import ops_dampers as od
from ops_dampers.motions.synthetic import synthesize


def pairs(count, seconds=30):
    values = (synthesize(seed, 0.01, seconds, 0.6 + 0.1 * (seed % 4), 0.4) for seed in range(2 * count))
    return [od.Record(f"synthetic-{n}", each, dt=0.01, units="g") for n, each in enumerate(values)]


def tower(storeys, motions=11):
    """Three bays each way, with a diagonal in each face of each storey. Its limit is 65% of its bare drift."""
    bands = np.array_split(np.arange(1, storeys + 1), 4)
    sides = (0.5 + 0.018 * storeys) * np.array([1.0, 0.9, 0.78, 0.62])
    frame = od.Frame(
        x=[0, 7, 14, 21],
        y=[0, 6, 12, 18],
        storeys=storeys,
        height=3.5,
        mass_per_area=0.8,
        eccentricity=(1.0, 0.6),
        elastic_modulus=30e6,
        columns=[od.Section(width=side, depth=side, storeys=band) for side, band in zip(sides, bands, strict=True)],
        beams=od.Section(width=0.4, depth=0.7),
    )
    study = od.Study(
        units="kN-m",
        structure=frame,
        damping=od.Damping(ratio=0.025, modes=[1, 4]),
        dampers=od.Viscous(max_size=1e5),
        records=od.Records(pairs(motions), direction=["x", "y"]),
        limits=od.Limits(drift="65%"),
    )
    return study


def with_nonlinear_dampers(study):
    """Of exponent 0.4, on braces about as stiff as a storey, and judged by the mean over the records."""
    dampers = od.Viscous(max_size=1e5, exponent=0.4, brace_stiffness=1e6)
    return replace(study, dampers=dampers, records=replace(study.records, statistic="mean"))


def one_way(storeys, motions=7):
    """Shaken along y alone, with the diagonals of the two faces along it."""
    return with_nonlinear_dampers(replace(tower(storeys), records=od.Records(pairs(motions)[:motions], direction="y")))


def every_bay(study):
    """With a candidate in each bay of each frame: 24 a storey."""
    bays = [od.Bay(line=f"{axis}{line}", bay=bay) for axis in "xy" for line in (1, 2, 3, 4) for bay in (1, 2, 3)]
    return replace(study, structure=replace(study.structure, damper_bays=bays))
