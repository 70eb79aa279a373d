"""See what a tighter or a looser drift limit would cost."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=30_000),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),  # so the limits below are drift ratios too
)
curve = od.tradeoff(study, [0.006, 0.008, 0.01, 0.013])

for point in curve.points:
    print(f"{point.limit:.1%}: {point.status}, {point.cost:.0f} {curve.cost_unit}")
curve.plot().savefig("cost_curve.png")  # curve.results has each whole design
