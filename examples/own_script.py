"""Retrofit your own OpenSeesPy script, without changing it."""

from pathlib import Path

import ops_dampers as od

study = od.Study(
    units="kN-m",  # those of the model
    structure=od.Script(Path(__file__).parent / "inputs/frame.py"),  # it keeps its own gravity and damping
    # Where a damper may go: a diagonal between these two nodes of the model.
    locations=[
        od.Location("s1", nodes=(1, 12)),
        od.Location("s2", nodes=(11, 22)),
        od.Location("s3", nodes=(21, 32)),
    ],
    # What to limit: the sway of the second node relative to the first.
    drifts=[
        od.Drift("s1", nodes=(1, 11)),
        od.Drift("s2", nodes=(11, 21)),
        od.Drift("s3", nodes=(21, 31)),
    ],
    dampers=od.Viscous(max_size=10_000),  # the largest damping coefficient that you can buy, in kN·s/m
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),  # 1% of each storey's height
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
for warning in result.warnings:  # always read these
    print("Warning:", warning)
result.save("own_script-design")  # open report.html there
