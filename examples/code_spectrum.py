"""Select seven records, scale them to a code's spectrum, and design for their mean response."""

import ops_dampers as od

target = od.Target(
    code="ec8",  # or asce7, gb50011, or your own table
    ag=0.35,  # the design ground acceleration, in g
    ground="C",
    range=(0.15, 1.4),  # the periods to match, in seconds: about 0.2 to 2 times the building's
    match="suite",  # keep the mean spectrum above 90% of the target
)
records = od.Records(
    suite="synthetic",  # for a real design, instead: files="PEER.zip"
    target=target,
    select=7,  # the seven that fit best
    statistic="mean",  # the limits apply to the mean of their peaks
)

# Look at the fit first. This needs no model.
suite = od.scale_suite(records)
suite.plot().savefig("code_spectrum.png")
for motion in suite.motions:
    print(f"{motion.name} × {motion.scale:.2f}")

study = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[300, 300, 300, 250], stiffness=[260e3, 230e3, 190e3, 140e3], height=3.5),
    damping=od.Damping(ratio=0.03),
    dampers=od.Viscous(max_size=30_000),
    records=records,
    limits=od.Limits(drift_ratio=0.007),
)
result = od.design(study)

print(f"{result.status}: in OpenSees, the worst response is {result.verification.max_ratio:.3f} of its limit")
for name, size in result.sizes.items():
    print(f"{name}: {size:.0f} {result.size_unit}")
