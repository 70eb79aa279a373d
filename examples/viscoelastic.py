"""Size viscoelastic dampers. A size is the area of the pads over their thickness."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscoelastic(
        storage_modulus=1500,  # kN/m², in shear, at the building's frequency and temperature
        loss_factor=1.0,
        thickness=0.04,  # m; needed only to report the pads' area and strain
        max_size=200,  # m²/m
    ),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for damper in result.dampers:
    if damper.size:  # a size of zero is no damper
        print(f"{damper.name}: {damper.law['area']:.2f} m² of pad")
