"""Buy only two sizes of damper. The search chooses both sizes, and where each goes."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=30_000),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
    method=od.Method(groups=2),  # a group is all the dampers of one size
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for group in result.groups:
    print(f"{group.size:.0f} {result.size_unit} at {', '.join(group.locations)}")
