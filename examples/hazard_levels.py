"""Meet limits at two hazard levels, on more than drift."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=30_000),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    levels=[
        # Protect the contents in a frequent earthquake: the records at half strength.
        od.Level("frequent", scale=0.5, limits=od.Limits(drift_ratio=0.005, acceleration=4.0)),  # m/s²
        # Protect the structure in a rare one. "70%" is of the base shear without dampers.
        od.Level("rare", scale=1.5, limits=od.Limits(drift_ratio=0.02, base_shear="70%", stroke=0.06)),
    ],
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
for check in result.checks:
    if check.status != "not checked":
        print(f"{check.level}, {check.rule}: {check.demand:.4g} against {check.limit:.4g} {check.unit}")
