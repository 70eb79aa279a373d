"""OpenSeesPy at its best settings, in this process. Only the analysis is timed, not building the model."""

import os
import time
from contextlib import contextmanager

import numpy as np

from ops_dampers.analysis.record_study import with_records
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSIENT, replay
from ops_dampers.model.prepared import prepare_bare
from ops_dampers.model.run_log import RunLog
from ops_dampers.model.running import running

LINEAR = [(system, ("Linear", "-factorOnce")) for system in ("SparseGeneral", "BandSPD", "BandGeneral", "ProfileSPD")]
YIELDING = [(system, (name,)) for system in ("BandGeneral", "ProfileSPD") for name in ("Newton", "KrylovNewton")]
NONLINEAR_DAMPERS = [
    ("SparseGeneral", algorithm)
    for algorithm in (("ModifiedNewton", "-FactorOnce"), ("KrylovNewton",), ("Broyden",), ("BFGS",), ("SecantNewton",))
]
"""Banded solvers take ten times as long on these towers."""


@contextmanager
def prepare(study, workers=1):
    with running(study, workers) as pool:
        yield with_records(prepare_bare(study, pool, RunLog()))


def analysis(prepared, sizes, motion, settings, watched=False):
    """Its seconds, and the drifts at its end. With `watched`, the floors are read at each step, as peaks need."""
    ops, model, (system, algorithm) = opensees(), prepared.building.reduction.model, settings
    ops.logFile(os.devnull, "-noEcho")
    prepared.transient_setup(prepared.law).build(sizes)
    for tag, (freedom, values) in enumerate(zip(motion.freedoms, motion.acceleration.T, strict=True), 1):
        ops.timeSeries("Path", tag, "-dt", motion.dt, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", tag, freedom + 1, "-accel", tag)
    replay([*model.solver(system), model.convergence_test(50, 1e-8), ("algorithm", *algorithm), *TRANSIENT])
    links, steps = prepared.layout.drift_links, len(motion.acceleration) - 1
    started = time.perf_counter()
    for _ in range(steps if watched else 1):
        if ops.analyze(1 if watched else steps, motion.dt):
            return np.inf, None
        for link in links if watched else ():
            ops.nodeDisp(link.nodes[1], 1)
    seconds = time.perf_counter() - started
    return seconds, np.array([np.diff([ops.nodeDisp(node, link.axis + 1) for node in link.nodes])[0] for link in links])


def best(prepared, sizes, motions, choices, trial=600, watched=False, agreement=1e-5):
    """The seconds for all `motions` with the fastest of `choices` that converges. A short trial ranks them."""
    trials = {each: analysis(prepared, sizes, motions[0].until(trial), each, watched)[0] for each in choices}
    for settings in sorted((each for each in choices if trials[each] < np.inf), key=trials.get):
        runs = [analysis(prepared, sizes, motion, settings, watched) for motion in motions]
        if (total := sum(seconds for seconds, _ in runs)) < np.inf:
            break
    else:
        raise SystemExit("OpenSees converges with none of the settings.")
    ours = prepared.engine("native").respond([(sizes, motion) for motion in motions])
    for (_, drifts), response in zip(runs, ours, strict=True):
        history = response.history("drift")
        if np.abs(drifts - history[-1]).max() > agreement * np.abs(history).max():
            raise SystemExit(f"The engines disagree under {response.motion.name}, so their times can't be compared.")
    print(f"  OpenSees ({settings[0]}, {' '.join(settings[1])}): {total:.3g} s", flush=True)
    return total
