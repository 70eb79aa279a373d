"""Design a 3D frame for shaking both ways, with accidental torsion and a limit on its columns."""

import ops_dampers as od

frame = od.Frame(
    x=[0, 6, 12],
    y=[0, 5, 10],
    height=[4.0, 3.4],
    mass_per_area=0.9,  # tonnes/m²
    eccentricity=(0.6, 0),  # the real offset of the mass from the centre of the plan
    elastic_modulus=25e6,
    columns=od.Section(width=0.35, depth=0.35),
    beams=od.Section(width=0.3, depth=0.5),
)
study = od.Study(
    units="kN-m",
    structure=frame,  # by default, each storey of each outer frame may have a diagonal, and has its drift limited
    damping=od.Damping(ratio=0.05),
    dampers=od.Viscous(max_size=10_000, min_per_side=1),  # a storey with dampers has one on each side of its centre
    # Two records make one motion. For a real design: od.Records("peer/*.AT2", direction=["x", "y"])
    records=od.Records(suite="synthetic", names=["synthetic-3", "synthetic-4"], direction=["x", "y"]),
    scenarios=od.Scenarios(accidental_eccentricity=0.05),  # the mass is also moved by 5% of the plan, each way
    limits=od.Limits(drift_ratio=0.01),
    # Diagonals load the columns beside them. A frame on a grid has no gravity, so this is the earthquake's part.
    members=[od.Members("first-storey columns", storeys=1, response="axial", limit=600)],
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
for check in result.checks:
    if check.status != "not checked":
        print(f"{check.rule}: {check.status}")
