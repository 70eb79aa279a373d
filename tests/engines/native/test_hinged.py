"""The engine for yielding frames: against plain OpenSees, and its derivatives against central differences."""

from contextlib import contextmanager
from dataclasses import replace

import by_hand
import numpy as np
import pytest
from samples import FRICTION, POWER, frame_study, motion, some_sizes, space_frame
from yielding_frames import FRAMES, RECORD, script, yielding_study

import ops_dampers as od
from ops_dampers.analysis.record_study import with_records
from ops_dampers.engines.base import FINAL, Samples
from ops_dampers.engines.hinged_model import HingeTest, Loading
from ops_dampers.engines.native.hinged import laws
from ops_dampers.engines.native.hinged.fitting import fit_law
from ops_dampers.model.prepared import prepare_bare
from ops_dampers.model.run_log import RunLog
from ops_dampers.model.running import running

SIZES = {"A1": 400.0, "A2": 150.0}
ROUGH = {
    "pinched springs": 0.08,
    "force-based fibres": 0.04,
    "hinged fibres": 0.04,
    "displacement-based fibres": 0.06,
    "concrete": 0.1,
}
"""The laws of these can only be approached. The others are within 1.5%."""
HARD = {"nearly rigid springs": 0.02, "softening springs": 0.05}


def plain_peaks(ops, text):
    exec(text, {})
    for tag, (nodes, size) in enumerate(zip([(1, 12), (11, 22)], SIZES.values(), strict=True), 9000):
        by_hand.add_diagonal(ops, tag, nodes, size)
    return by_hand.peak_drifts(ops, {1: RECORD.acceleration}, RECORD.dt, [(1, 11, 1), (11, 21, 1)], sturdy=True)


def native_peaks(study):
    found = od.analyze(study, SIZES, engine="native", workers=1)
    assert any("fitted to the model's hinges" in warning for warning in found.warnings)
    return np.array([drift.peak for drift in found.drifts])


@contextmanager
def on_hinges(study):
    with running(study, 1) as pool:
        yield with_records(prepare_bare(study, pool, RunLog()).with_hinges())


@pytest.mark.parametrize("name", [name for name in FRAMES if name not in HARD])
def test_each_kind_of_hinge_follows_plain_opensees(ops, tmp_path, name):
    true = plain_peaks(ops, script(name))
    assert native_peaks(yielding_study(tmp_path, name)) == pytest.approx(true, abs=ROUGH.get(name, 0.015) * true.max())


@pytest.mark.parametrize(
    ("name", "damping"),
    [
        ("damped springs", "ops.rayleigh(0.0, 0.0, 0.0, 0.006)"),
        ("damped springs", "ops.rayleigh(0.0, 0.0, 0.012, 0.0)"),
        ("springs", "ops.rayleigh(0.0, 0.0, 0.012, 0.0)"),
        ("springs", "ops.eigen('-fullGenLapack', 2); ops.modalDamping(0.05)"),
    ],
)
def test_yielding_takes_damping_away_only_where_opensees_does(ops, tmp_path, name, damping):
    true = plain_peaks(ops, script(name, damping))
    assert native_peaks(yielding_study(tmp_path, name, damping)) == pytest.approx(true, abs=0.02 * true.max())


@pytest.mark.parametrize("name", HARD)
def test_hinges_that_upset_newtons_method_are_followed_too(ops, tmp_path, name):
    """Plain Newton iteration fails on these, so the package's own retries give OpenSees' answer."""
    assert od.compare(yielding_study(tmp_path, name), SIZES, workers=1).peak_difference < HARD[name]


DEVICES = {
    "viscous": (od.Viscous(max_size=1e4), 1),
    "braced": (od.Viscous(max_size=1e4, brace_stiffness=2e4, stiffness_per_size=60), 1),
    "power": (POWER, 0.3),
    "friction": (replace(FRICTION, hardening=0.02), 30),
}


@pytest.mark.parametrize("device", DEVICES)
def test_compare_shows_every_response_with_every_device(ops, tmp_path, device):
    dampers, scale = DEVICES[device]
    study = yielding_study(tmp_path, dampers=dampers)
    study = replace(study, structure=replace(study.structure, parts={"beams": [5, 6, 110, 111, 112, 113]}))
    found = od.compare(study, {name: scale * size for name, size in SIZES.items()}, workers=1)
    assert found.history_difference < 0.02
    assert set(found.responses) == {"drift", "energy", "acceleration", "base_shear", "force", "stroke"}
    assert found.responses.pop("acceleration") < 0.08  # it lacks the modes that are left out
    assert max(found.responses.values()) < 0.03


def test_a_built_space_frame_yields_about_both_axes(ops):
    frame = space_frame(x=[0, 6], y=[0, 5], storeys=2, setbacks=[])
    frame = replace(
        frame,
        columns=od.Section(width=0.3, depth=0.35, yield_moment=45, yield_moment_minor=40),
        beams=replace(frame.beams[0], yield_moment=50),
    )
    study = frame_study(frame, ["x", "y"])
    sizes = some_sizes(study, 40)
    assert od.compare(study, sizes, workers=1).peak_difference < 0.05
    assert (
        min(each.peak for each in od.analyze(study, sizes, engine="native").responses if each.quantity == "energy") > 0
    )


def test_concrete_members_lengthen_as_they_do_in_opensees(ops, tmp_path):
    """An empty location along the beam reads how far it pushes its columns apart."""
    study = yielding_study(
        tmp_path, "concrete", locations=[od.Location("A1", nodes=(1, 12)), od.Location("beam", nodes=(11, 12))]
    )
    ours, true = (od.analyze(study, engine=engine, workers=1).dampers[1].stroke for engine in ("native", "opensees"))
    assert true > 0.003
    assert ours == pytest.approx(true, rel=0.3)


def with_every_kind_of_term(prepared):
    frame = prepared.hinges.frame
    kinds = np.array([laws.PLASTIC, laws.PLASTIC, laws.PEAK_ORIENTED, laws.ELASTIC, laws.ORIGIN_ORIENTED, laws.SLIP])
    constants = np.array([[1, 1.1, 0], [0.8, 0.7, 0], [0.9, 1, 0], [0.5, 1.5, 0], [0.6, 0.4, 0], [1.2, 0.8, 0]])
    mixed = []
    for hinge in frame.model.hinges:
        own = constants * hinge.test.knees[0]
        own[1, 2] = 0.01 / hinge.test.knees[0]
        mixed.append(laws.HingeLaw(kinds, np.array([0.25, 0.15, 0.3, 0.1, 0.1, 0.09]), own))
    return replace(prepared, hinges=replace(prepared.hinges, frame=replace(frame, laws=mixed)))


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("name", ["damped springs", "concrete"])
def test_derivatives_match_central_differences(ops, tmp_path, name, device):
    dampers, scale = DEVICES[device]
    study = yielding_study(tmp_path, name, dampers=dampers, records=[motion(2, duration=4, peak=6)])
    study = replace(
        study,
        structure=replace(
            study.structure,
            parts={
                "lower": [1, 5] if name == "concrete" else [102, 110],
                "upper": [6] if name == "concrete" else [112],
            },
        ),
    )
    with on_hinges(study) as prepared:
        engine, (shaking,) = with_every_kind_of_term(prepared).engine("native"), prepared.motions
    sizes = scale * np.array([300.0, 170.0])
    (response,) = engine.respond([(sizes, shaking)])
    for quantity in ("drift", "residual_drift", "energy", "acceleration", "base_shear", "force", "stroke"):
        history = response.history(quantity)
        steps, channels = np.abs(history).argmax(axis=0), np.arange(history.shape[1])
        assert (quantity in FINAL) != steps.any()
        (exact,) = engine.differentiate([Samples(response, quantity, steps, channels)])
        differences = np.zeros_like(exact)
        for column, step in enumerate(np.diag(1e-5 * sizes)):
            more, less = (
                each.history(quantity) for each in engine.respond([(sizes + step, shaking), (sizes - step, shaking)])
            )
            differences[:, column] = (more - less)[steps, channels] / (2 * step.sum())
        assert np.abs(differences).max() > 0
        assert exact == pytest.approx(differences, abs=2e-4 * np.abs(differences).max()), quantity


def test_an_empty_location_has_its_derivative(ops, tmp_path):
    with on_hinges(yielding_study(tmp_path)) as prepared:
        engine, (shaking,) = prepared.engine("native"), prepared.motions
    empty, some = engine.respond([(np.array([300.0, size]), shaking) for size in (0.0, 1e-3)])
    steps, channels = np.abs(empty.history("drift")).argmax(axis=0), np.arange(2)
    (exact,) = engine.differentiate([Samples(empty, "drift", steps, channels)])
    assert exact[:, 1] == pytest.approx(
        (some.history("drift") - empty.history("drift"))[steps, channels] / 1e-3, rel=1e-3
    )


def driven(ops, material, strains):
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    return Loading(strains, np.array([ops.setStrain(strain) or ops.getStress() for strain in strains.tolist()]))


def cycles(*peaks):
    return np.interp(np.arange(0, len(peaks), 0.02), range(len(peaks) + 1), [0, *peaks])


BACKBONE = (1.0, 1.0, 1.2, 10.0, 1.25, 30.0)
IMK_SIDE = (20.0, 100.0, 200.0, 1.0, 1.1, 0.3)


@pytest.mark.parametrize(
    ("material", "tolerance"),
    [
        (("Steel01", 1.0, 1.0, 0.03), 1e-3),
        (("Steel02", 1.0, 1.0, 0.02, 18.0, 0.925, 0.15), 0.08),
        (("ElasticBilin", 1.0, 0.1, 1.0), 1e-3),
        (("Hysteretic", *BACKBONE, *(-value for value in BACKBONE), 1.0, 1.0, 0.0, 0.0, 0.0), 0.03),
        (("Hysteretic", *BACKBONE, *(-value for value in BACKBONE), 0.8, 0.2, 0.0, 0.0, 0.0), 0.08),
        (("IMKBilin", 1.0, *IMK_SIDE, *IMK_SIDE, 200.0, 1e4, 1e4, 1.0, 1.0, 1.0, 1.0, 1.0), 0.04),
    ],
    ids=["bilinear", "smooth", "elastic", "peak-oriented", "pinched", "deteriorating"],
)
def test_a_law_predicts_a_history_that_it_was_not_fitted_to(ops, material, tolerance):
    pushed = tuple(driven(ops, material, sign * np.geomspace(0.01, 20, 100)) for sign in (1, -1))
    law = fit_law(HingeTest(pushed, driven(ops, material, cycles(2, -2, 5, -5, 2, -9, 9, -3, 12, -12, 3)), (1.0, 1.0)))
    strains, stresses = driven(ops, material, cycles(-3, 7, -1, 4, -8, 8, -6, 6, -10, 1))
    ours = strains - law.shares @ laws.departures(law.kinds, law.constants, strains, np.zeros(len(strains), bool))
    assert np.sqrt(np.mean((ours - stresses) ** 2)) < tolerance
    work = [np.trapezoid(forces, strains) for forces in (ours, stresses)]
    assert work[0] == pytest.approx(work[1], rel=1.5 * tolerance, abs=0.01)
