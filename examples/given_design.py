"""Check a design that you already have. Nothing is searched for."""

import ops_dampers as od

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=30_000),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
sizes = {"s1": 8000, "s2": 8000, "s3": 4000}  # kN·s/m; s4 is left out, so it has no damper
analysis = od.analyze(study, sizes, engine="opensees")

print(f"The worst response is {analysis.max_ratio:.3f} of its limit")  # above 1, the design fails
for drift in analysis.drifts:
    print(f"{drift.name}: {drift.bare:.4f} m bare, {drift.peak:.4f} m damped, {drift.limit:.4f} m allowed")
