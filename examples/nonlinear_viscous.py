"""Size nonlinear viscous dampers on flexible diagonal braces."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(
        exponent=0.4,  # force = size × velocity^0.4
        max_size=10_000,  # kN·(s/m)^0.4
        brace_stiffness=400e3,  # kN/m, in series with the damper
        factor=0.86,  # the stroke over the storey's drift: the cosine of the brace's slope
    ),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for damper in result.dampers:
    if damper.size:  # a size of zero is no damper
        print(f"{damper.name}: {damper.size:.0f} {result.size_unit}, {damper.force:.0f} kN, ±{damper.stroke:.3f} m")
