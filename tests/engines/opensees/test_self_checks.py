"""Each fault of OpenSees or of its set-up is put back, and a check that knows nothing of it must fire."""

from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np
import pytest
import samples
from samples import GRAVITY, PORTAL, motion, portal_study

import ops_dampers as od
from ops_dampers.engines.inherent import InherentDamping
from ops_dampers.engines.opensees import cache
from ops_dampers.engines.opensees.handlers import AUTO, PLAIN
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSFORMATION, Model
from ops_dampers.engines.opensees.reduction.prepare import prepare
from ops_dampers.engines.opensees.reduction.reduce import Request, reduce
from ops_dampers.engines.opensees.script.run import run_script
from ops_dampers.engines.opensees.transient import earthquake, stepper
from ops_dampers.engines.opensees.transient.earthquake import Ground, attempt, shake
from ops_dampers.engines.opensees.transient.outcome import RunOutcome
from ops_dampers.engines.opensees.transient.stepper import Strategy
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job
from ops_dampers.errors import CheckFailure
from ops_dampers.model.layout import lay_out

pytestmark = pytest.mark.usefixtures("ops")

BUILT = PORTAL + "build()\n"
P_DELTA = BUILT.replace('geomTransf("Linear"', 'geomTransf("PDelta"') + GRAVITY
# A stub on node 21 carries a mass, through a hinge that yields.
HINGED = (
    BUILT
    + """
ops.node(31, 0.0, 6.0); ops.node(32, 0.0, 8.0); ops.mass(32, 10.0, 0.0, 0.0)
ops.uniaxialMaterial("Steel01", 1, 20.0, 2e4, 0.05)
ops.element("zeroLength", 31, 21, 31, "-mat", 1, "-dir", 3); ops.equalDOF(21, 31, 1, 2)
ops.element("elasticBeamColumn", 32, 31, 32, 0.16, 25e6, 0.002, 1)
"""
)
MODAL = "ops.eigen('-fullGenLapack', 2); ops.modalDamping(0.05)\n"
SIZES = np.array([300.0, 200.0])


@pytest.fixture
def workers():
    with Workers(1) as started:
        yield started


def request_for(folder, workers, text):
    study = portal_study(folder, text)
    layout = lay_out(study)
    recording = run_script(study.structure, layout.drift_links, workers)
    return Request(Model(recording.commands, 1.0), None, layout.location_links, layout.drift_links, 100, recording)


def with_commands(request, change):
    return replace(
        request, model=replace(request.model, commands=tuple(filter(None, map(change, request.model.commands))))
    )


def setup_for(folder, text, **changes):
    with samples.prepare(portal_study(folder, text, records=motion(), **changes)) as prepared:
        (shaking,) = prepared.motions
        return prepared.transient_setup(prepared.law), Ground(shaking.dt, shaking.freedoms, shaking.acceleration, 0)


def run(workers, function, *arguments):
    return workers.run(Job("a test", partial(function, *arguments)))


def patched(owner, name, value, function, *arguments):
    with mock.patch.object(owner, name, value):
        return function(*arguments)


CONSTRAINT_FAULTS = {
    "a dropped rigid link": (PLAIN, BUILT + "ops.rigidLink('beam', 21, 22)\n"),
    "a chain": (TRANSFORMATION, HINGED + "ops.equalDOF(22, 21, 1)\n"),
    "a fixed follower": (
        TRANSFORMATION,
        BUILT.replace("ops.fix(tag, 1, 1, 1)", "ops.fix(tag, line == 0 and 1 or 0, 1, 1)")
        + "ops.node(3, 6.0, 0.0); ops.fix(3, 1, 1, 1); ops.equalDOF(2, 3, 1)\n",
    ),
    "a leader that is fixed in part": (
        TRANSFORMATION,
        BUILT + "ops.fix(21, 0, 1, 0); ops.equalDOF(21, 22, 1, 2, 3)\n",
    ),
}


@pytest.mark.parametrize("name", CONSTRAINT_FAULTS)
def test_a_handler_that_breaks_a_constraint_is_caught(tmp_path, workers, name):
    handler, text = CONSTRAINT_FAULTS[name]
    request = request_for(tmp_path, workers, text)
    with pytest.raises(CheckFailure, match=r"came apart|fixed node \d+ moved|reciprocity"):
        run(workers, reduce, request, handler)
    assert handler not in prepare(request, workers).handlers


REPLAY_FAULTS = {
    "lost gravity": (lambda each: None if each[0] == "load" else each, "the weight is"),
    "kept wind": (lambda each: (*each[:2], 60.0, *each[3:]) if each[0] == "load" else each, "a lateral load of 240"),
    "lost P-delta": (lambda each: ("geomTransf", "Linear", 1) if each[0] == "geomTransf" else each, "first period"),
    "lost mass": (lambda each: None if each[:2] == ("mass", 21) else each, "first period"),
    "misplaced gravity": (lambda each: ("load", 21, *each[2:]) if each[:2] == ("load", 11) else each, "gravity moves"),
}


@pytest.mark.parametrize("name", REPLAY_FAULTS)
def test_a_replay_that_is_not_the_scripts_model_gets_no_verdict(tmp_path, workers, name):
    change, said = REPLAY_FAULTS[name]
    eigen = "ops.eigen(1)\n" if said == "first period" else ""
    request = request_for(tmp_path, workers, P_DELTA.replace("-300.0", "-900.0") + eigen)
    assert prepare(request, workers).notes == ()
    with pytest.raises(od.AnalysisError, match=f"no verdict.*{said}"):
        prepare(with_commands(request, change), workers)


def test_damping_that_is_counted_twice_is_caught(tmp_path, workers):
    text = BUILT.replace("0.002, 1)", '0.002, 1, "-damp", 1)').replace(
        "    ops.geomTransf", '    ops.damping("Uniform", 1, 0.03, 0.5, 20.0)\n    ops.geomTransf'
    )
    request = replace(request_for(tmp_path, workers, text), inherent=InherentDamping("rayleigh", 0.03, None))
    assert run(workers, reduce, request, TRANSFORMATION).linear.damping_ratios[0] == pytest.approx(0.03)
    with pytest.raises(CheckFailure, match=r"has [56]\.\d% damping, where 3.0% was set"):
        run(workers, patched, Model, "undamped", lambda model: model, reduce, request, TRANSFORMATION)


def retry_without_a_new_analysis(self, dt):
    """Every fortieth step fails once, and is taken again as scripts do it."""
    ops = opensees()
    if round(ops.getTime() / dt) % 40 == 39:
        ops.test("NormDispIncr", 1e-30, 2)
        assert ops.analyze(1, dt)
        ops.test("NormDispIncr", 1e-9, 50)
    return not ops.analyze(1, dt)


def test_a_retry_that_leaves_tied_nodes_apart_is_caught_and_redone(tmp_path, workers):
    setup, ground = setup_for(tmp_path, HINGED + "ops.constraints('Transformation')\n")
    faulty = (patched, stepper.Stepper, "step", retry_without_a_new_analysis)
    with pytest.raises(CheckFailure, match="nodes 31 and 21 came apart"):
        run(workers, *faulty, attempt, setup, SIZES, ground, Strategy(TRANSFORMATION, False))
    redone, sound = run(workers, *faulty, shake, setup, SIZES, ground), run(workers, shake, setup, SIZES, ground)
    assert "came apart" in redone.redone
    assert redone.histories["drift"] == pytest.approx(sound.histories["drift"], abs=1e-6)


def settings(system, algorithm, tolerance=1e-10):
    return lambda *_: stepper._Settings(system, ("algorithm", *algorithm), tolerance)


REAL_STEP = stepper.Stepper.step


def fail_at_first(self, dt):
    if round(opensees().getTime() / dt) % 40 == 39:
        opensees().test("NormDispIncr", 1e-30, 2)
    return REAL_STEP(self, dt)


@pytest.mark.parametrize("handler", [TRANSFORMATION, PLAIN, AUTO])
def test_steps_that_fail_and_are_retried_change_nothing(tmp_path, workers, handler):
    setup, ground = setup_for(tmp_path, HINGED)
    strategy = Strategy(handler, False)
    retried = run(workers, patched, stepper.Stepper, "step", fail_at_first, attempt, setup, SIZES, ground, strategy)
    sound = run(workers, attempt, setup, SIZES, ground, strategy)
    assert (sound.retried_steps, retried.retried_steps) == (0, (len(ground.acceleration) - 1) // 40)
    assert retried.histories["drift"] == pytest.approx(sound.histories["drift"], abs=1e-6)


def refuse_whole_steps(self, dt):
    """Every fortieth step fails under every algorithm, after OpenSees has tried it, until it is divided."""
    real, ops = opensees().analyze, opensees()

    def analyze(steps, step):
        if step == dt and round(ops.getTime() / dt) % 40 == 39:
            ops.test("NormDispIncr", 1e-30, 2)
        return real(steps, step)

    self._analyze = analyze
    return REAL_STEP(self, dt)


def test_substeps_keep_the_ties_and_the_clock(tmp_path, workers):
    setup, ground = setup_for(tmp_path, HINGED)
    arguments = (attempt, setup, SIZES, ground, Strategy(TRANSFORMATION, False))
    divided, whole = (
        run(workers, patched, stepper.Stepper, "step", refuse_whole_steps, *arguments),
        run(workers, *arguments),
    )
    assert divided.retried_steps == (len(ground.acceleration) - 1) // 40
    peaks = [np.abs(outcome.histories["drift"]).max(axis=0) for outcome in (divided, whole)]
    assert peaks[0] == pytest.approx(peaks[1], rel=2e-3)


SOLVER_FAULTS = {
    "nonlinear dampers without iteration": (
        BUILT,
        od.Viscous(max_size=1e4, exponent=0.3, brace_stiffness=1e5),
        settings("BandGeneral", ("Linear", "-factorOnce")),
    ),
    "a yielding frame without iteration": (HINGED, None, settings("BandGeneral", ("Linear", "-factorOnce"))),
    "modal damping on a sparse matrix": (BUILT + MODAL, None, settings("SparseGeneral", ("Linear", "-factorOnce"))),
    "a false convergence": (HINGED, None, settings("BandGeneral", ("ModifiedNewton", "-initial"), 1.0)),
}


@pytest.mark.parametrize("name", SOLVER_FAULTS)
def test_a_solver_that_leaves_forces_unbalanced_is_caught_and_redone(tmp_path, workers, name):
    text, dampers, faulty = SOLVER_FAULTS[name]
    setup, ground = setup_for(tmp_path, text, **({"dampers": dampers} if dampers else {}))
    redone = run(workers, patched, stepper, "_fast_settings", faulty, shake, setup, SIZES, ground)
    assert "out of balance" in redone.redone
    assert redone.histories["drift"] == pytest.approx(
        run(workers, shake, setup, SIZES, ground).histories["drift"], abs=1e-5
    )


def test_modal_damping_that_the_order_of_tags_spoils_is_caught(tmp_path, workers):
    offset = "ops.node(29, 6.0, 7.0); ops.mass(29, 20.0, 0.0, 0.0); ops.rigidLink('beam', 21, 29)\n"
    setup, ground = setup_for(tmp_path, BUILT + offset + MODAL)
    assert TRANSFORMATION not in setup.reduction.handlers
    with pytest.raises(CheckFailure, match="out of balance"):
        run(workers, attempt, setup, SIZES, ground, Strategy(TRANSFORMATION, False))


def test_modal_damping_on_shapes_that_are_not_normalised_is_caught(tmp_path, workers):
    offset = "".join(
        f"ops.node({floor + 9}, 3.0, {level + 1.5}); ops.rigidLink('beam', {floor + 9}, {floor + 1})\n"
        for floor, level in ((10, 3.0), (20, 6.0))
    )
    setup, ground = setup_for(tmp_path, BUILT + offset + "ops.constraints('Transformation')\n" + MODAL)
    assert "times the ratio" in setup.reduction.notes[-1]
    assert not run(workers, shake, setup, SIZES, ground).redone
    plain = with_commands(setup.reduction, lambda each: ("modalDamping", 0.05) if each[0] == "modalDamping" else each)
    outcome = run(workers, shake, replace(setup, reduction=plain), SIZES, ground)
    assert outcome.failure.startswith("there is no verdict") and "out of balance" in outcome.failure


def fall_under(strategies, setup, sizes, ground, strategy):
    if strategy.careful in strategies:
        return RunOutcome(failure="the frame collapsed at 1 s", collapsed=True)
    return attempt(setup, sizes, ground, strategy)


def test_a_collapse_needs_a_second_set_up(tmp_path, workers):
    setup, ground = setup_for(tmp_path, HINGED)
    once, always = (
        run(workers, patched, earthquake, "attempt", partial(fall_under, careful), shake, setup, SIZES, ground)
        for careful in ([False], [False, True])
    )
    assert (once.failure, always.collapsed) == ("", True)
    assert "collapsed" in once.redone and "second set-up" in always.failure


def test_analyses_cached_by_other_code_are_not_reused(tmp_path, monkeypatch):
    study = portal_study(tmp_path, records=motion())
    assert [od.design(study, report=False).reused for _ in range(2)] == [0, 1]
    read = cache.Path.read_bytes
    monkeypatch.setattr(cache.Path, "read_bytes", lambda path: read(path) + b"\n" * (path.name == "stepper.py"))
    cache.software.cache_clear()
    try:
        assert od.design(study, report=False).reused == 0
    finally:
        cache.software.cache_clear()
