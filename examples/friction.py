"""Size friction dampers. A size is the stiffness of the brace, which is elastic until it slips."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Friction(
        slip_displacement=0.005,  # m; the slip force is this times the size
        max_size=600e3,  # kN/m
    ),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for damper in result.dampers:
    if damper.size:  # a size of zero is no damper
        print(f"{damper.name}: a brace of {damper.size:.0f} kN/m that slips at {damper.law['slip_force']:.0f} kN")
