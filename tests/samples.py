"""Small buildings and motions of our own making."""

from contextlib import contextmanager
from dataclasses import replace

import numpy as np

import ops_dampers as od
from ops_dampers.analysis.record_study import with_records
from ops_dampers.criteria.choice import linear_criterion
from ops_dampers.model.prepared import prepare_bare
from ops_dampers.model.run_log import RunLog
from ops_dampers.model.running import running
from ops_dampers.motions.synthetic import synthesize


def motion(seed=1, dt=0.02, duration=6.0, peak=4.0, units="m/s2"):
    return od.Record(f"m{seed}", synthesize(seed, dt, duration, 0.5, peak), dt=dt, units=units)


def shear_study(**changes):
    study = od.Study(
        units="kN-m",
        structure=od.ShearBuilding(mass=[120, 100, 100, 60], stiffness=[9e4, 8e4, 5e4, 3e4], height=3.2),
        damping=od.Damping(ratio=0.03),
        dampers=od.Viscous(max_size=2e4),
        records=[motion(1), motion(2, dt=0.01), motion(3)],
        limits=od.Limits(drift=0.015),
    )
    return replace(study, **changes)


YIELDING = replace(shear_study().structure, yield_force=[700, 600, 420, 200], hardening=0.03)
FRICTION = od.Friction(max_size=3e5, slip_displacement=0.003, factor=0.9)
POWER = od.Viscous(max_size=1e4, exponent=0.4, brace_stiffness=1.5e5, factor=0.9)
DEVICES = {
    "viscous": od.Viscous(max_size=1e4),
    "maxwell": od.Viscous(max_size=1e4, brace_stiffness=1e5, factor=0.9),
    "nonlinear": od.Viscous(max_size=1e4, exponent=0.5, brace_stiffness=1e5),
    "oil": od.Oil(max_size=1e4, relief_velocity=0.05, post_relief_ratio=0.05, brace_stiffness=1e5, factor=0.9),
    "friction": od.Friction(max_size=1e6, slip_displacement=0.003, hardening=0.02),
    "viscoelastic": od.Viscoelastic(max_size=1e3, storage_modulus=1500, loss_factor=1.1, brace_stiffness=1e5),
    "fractional": od.Fractional(max_size=1e5, k=3, c=2, alpha=0.7, b=0.1),
}


def plane_frame(**changes):
    frame = od.Frame(
        x=[0, 5, 11, 16],
        height=[4.0, 3.2, 3.2],
        mass=[90, 90, 60],
        elastic_modulus=25e6,
        columns=[od.Section(width=0.4, depth=0.45), od.Section(width=0.35, depth=0.35, storeys=3)],
        beams=od.Section(area=0.15, inertia=0.003),
    )
    return replace(frame, **changes)


def space_frame(**changes):
    frame = od.Frame(
        x=[0, 6, 11],
        y=[0, 5, 12],
        storeys=3,
        height=3.4,
        mass_per_area=0.9,
        eccentricity=(0.6, -0.4),
        elastic_modulus=25e6,
        columns=[od.Section(width=0.35, depth=0.45), od.Section(width=0.5, depth=0.5, lines="x3")],
        beams=od.Section(width=0.3, depth=0.5),
        setbacks=[od.Setback(storey=3, lines=["x2", "x3"])],
    )
    return replace(frame, **changes)


def frame_study(frame, direction="x", **changes):
    count = 1 if isinstance(direction, str) else len(direction)
    records = od.Records([motion(seed) for seed in range(1, count + 1)], direction=direction)
    return shear_study(**{"structure": frame, "records": records, **changes})


def some_sizes(study, scale=1500.0):
    """An uneven design in which the second location is empty."""
    from ops_dampers.model.layout import lay_out

    names = lay_out(study).location_names
    sizes = scale * np.random.default_rng(0).uniform(0.3, 2, len(names))
    sizes[1:2] = 0
    return dict(zip(names, sizes.tolist(), strict=True))


def irregular_building(seed, storeys):
    """With a soft storey or a light roof in most, and a limit at a share of the bare frame's worst drift."""
    random = np.random.default_rng(seed)
    mass = random.uniform(80, 160, storeys)
    stiffness = random.uniform(0.7, 1.3, storeys) * np.linspace(1, 0.55, storeys) * 3.5e4 * storeys
    if seed % 3 == 0:
        stiffness[random.integers(storeys)] *= 0.4
    if seed % 3 == 1:
        mass[-1] *= 0.08
        stiffness[-1] *= 0.04
    study = shear_study(
        structure=od.ShearBuilding(mass=mass, stiffness=stiffness),
        dampers=od.Viscous(max_size=4e4),
        records=[motion(100 + 3 * seed + k, duration=10) for k in range(3)],
        limits=od.Limits(drift=1.0),
    )
    return replace(study, limits=od.Limits(drift=od.analyze(study).max_ratio * random.uniform(0.35, 0.7)))


PORTAL = """\
import openseespy.opensees as ops

def build():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for level in range(3):
        for line in (1, 2):
            tag = 10 * level + line
            ops.node(tag, 6.0 * line, 3.0 * level)
            if level:
                ops.mass(tag, 30.0, 0.0, 0.0)
            else:
                ops.fix(tag, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    for tag, (i, j) in enumerate([(1, 11), (2, 12), (11, 21), (12, 22), (11, 12), (21, 22)], 1):
        ops.element("elasticBeamColumn", tag, i, j, 0.16, 25e6, 0.002, 1)
    ops.rayleigh(0.5, 0.0, 0.001, 0.0)
"""

GRAVITY = """
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for tag in (11, 12, 21, 22):
    ops.load(tag, 0.0, -300.0, 0.0)
ops.constraints("Plain"); ops.numberer("RCM"); ops.system("BandGeneral"); ops.algorithm("Newton")
ops.test("NormDispIncr", 1e-8, 10); ops.integrator("LoadControl", 0.5); ops.analysis("Static")
ops.analyze(2)
"""


def portal_study(folder, text=PORTAL + "build()\n", function=None, **changes):
    (folder / "frame.py").write_text(text)
    study = od.Study(
        units="kN-m",
        structure=od.Script(folder / "frame.py", function),
        locations=[od.Location("A1", nodes=(1, 12)), od.Location("A2", nodes=(11, 22))],
        drifts=[od.Drift("A1", nodes=(1, 11)), od.Drift("A2", nodes=(11, 21))],
        dampers=od.Viscous(max_size=1e4),
        records=[motion(1), motion(2)],
        limits=od.Limits(drift_ratio=0.005),
    )
    return replace(study, **changes)


@contextmanager
def prepare(study, workers=1):
    """The study with its records, ready for the engines."""
    with running(study, workers) as pool:
        yield with_records(prepare_bare(study, pool, RunLog()))


@contextmanager
def criterion_of(study):
    with running(study, 1) as pool:
        yield linear_criterion(prepare_bare(study, pool, RunLog()))
