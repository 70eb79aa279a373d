"""Describe a frame by its grid and sections, with no OpenSees script."""

import ops_dampers as od

frame = od.Frame(
    x=[0, 6, 12, 18],  # the column lines; add y for a 3D frame
    height=[4.0, 3.2, 3.2, 3.2],  # bottom storey first
    mass=90,  # tonnes on each floor
    elastic_modulus=25e6,
    columns=[
        od.Section(width=0.5, depth=0.5),
        od.Section(width=0.4, depth=0.4, storeys=[3, 4]),  # a later section replaces an earlier one
    ],
    beams=od.Section(width=0.3, depth=0.55),
    damper_bays=[od.Bay(bay=2)],  # a diagonal may go in the second bay of every storey
)
study = od.Study(
    units="kN-m",
    structure=frame,
    damping=od.Damping(ratio=0.03),  # the frame's own: Rayleigh, in the first two modes
    dampers=od.Viscous(max_size=20_000),
    records=od.Records(suite="synthetic"),  # for a real design: od.Records("peer/*.AT2")
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
result.plot("frame").savefig("grid_frame.png")  # result.plots lists the other pictures
