"""Design a frame that yields, on its own plastic hinges.

A script with nonlinear materials needs no extra keys: its hinges are found for you.
"""

import ops_dampers as od

frame = od.Frame(
    x=[0, 6],
    height=[4.0, 3.2, 3.2],
    mass=40,
    elastic_modulus=25e6,
    # A yield moment, in kN·m, puts a plastic hinge at each end of the member.
    columns=od.Section(width=0.5, depth=0.5, yield_moment=450),
    beams=od.Section(width=0.3, depth=0.55, yield_moment=220),
)
study = od.Study(
    units="kN-m",
    structure=frame,
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=10_000),
    # One short record keeps this quick. For a real design: od.Records("peer/*.AT2")
    records=od.Records(suite="synthetic", names=["synthetic-3"], duration=15),
    limits=od.Limits(drift_ratio=0.01),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
print(f"The frame has {result.route.hinges} hinges.")
result.plot("hinges damped").savefig("yielding_frame.png")  # those that still yield
