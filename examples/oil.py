"""Size oil dampers with a relief valve. A size is the damping coefficient before the valve opens."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Oil(
        relief_velocity=0.15,  # m/s, at which the valve opens
        post_relief_ratio=0.05,  # the coefficient after that, over the size
        brace_stiffness=400e3,  # kN/m, in series with the damper
        max_size=30_000,  # kN·s/m
    ),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for damper in result.dampers:
    if damper.size:  # a size of zero is no damper
        print(f"{damper.name}: {damper.size:.0f} kN·s/m, with relief at {damper.law['relief_force']:.0f} kN")
