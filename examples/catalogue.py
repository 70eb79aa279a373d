"""Choose dampers from a maker's catalogue, at the least total price."""

from pathlib import Path

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    # Each row has a name, a size and a price. A damper must also stay within its row's force and stroke.
    dampers=od.Viscous(catalogue=Path(__file__).parent / "inputs/products.csv"),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
    costs=od.Costs(
        per_damper=2000,  # to install one
        per_group=5000,  # for each product that is used, such as its prototype test
    ),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for group in result.groups:
    print(f"{group.name} at {', '.join(group.locations)}")
print(f"The total is {result.cost:.0f}: {result.costs}")
