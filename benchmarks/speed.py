"""One Tso–Yao analysis under LA16: the native engine beside OpenSees at its best settings, on one core.

    python benchmarks/speed.py FOLDER_OF_SAC_LA_RECORDS

The baseline is the fastest of OpenSees' solvers under ``Linear -factorOnce``. Only its one `analyze` call is
timed: it builds no model and records nothing. The native time includes forming its matrices and the drifts.
"""

import argparse
import os
import time
import timeit
from dataclasses import replace

import numpy as np

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSIENT, replay
from ops_dampers.study.case import Case
from ops_dampers.study.setting import prepared

SOLVERS = ("SparseGeneral", "BandSPD", "BandGeneral", "ProfileSPD")


def opensees_seconds(case, sizes, motion, solver):
    """The time of the analysis, and the drifts at its end."""
    ops, reduction = opensees(), case.reduction
    added = Installation(reduction.model, reduction.geometry, case.layout.location_links, sizes, case.braces)
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    replay([*reduction.model.commands, *added.nodes, *added.elements])
    ops.timeSeries("Path", 1, "-dt", motion.dt, "-values", *motion.acceleration[:, 0].tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, motion.freedoms[0] + 1, "-accel", 1)
    replay([*reduction.model.solver(solver), ("algorithm", "Linear", "-factorOnce"), *TRANSIENT])
    started = time.perf_counter()
    ops.analyze(len(motion.acceleration) - 1, motion.dt)
    seconds = time.perf_counter() - started
    ends = np.array([[ops.nodeDisp(node, 2) for node in link.nodes] for link in case.layout.drift_links])
    return seconds, ends[:, 1] - ends[:, 0]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("records")
    study = od.load_study(MODELS / "tso_yao.toml")
    study = replace(study, records=replace(study.records, directory=parser.parse_args().records))
    od.design(study, verify="none")  # loads the compiled kernels
    design = od.design(study, verify="none")
    sizes = np.array(list(design.sizes.values()))

    with prepared(Case, study, 1, None) as case:
        (motion,) = (motion for motion in case.motions if motion.name == "la16")
        engine = case.engine("native")

        def native():
            return next(engine.respond(sizes, [motion])).history("drift")

        ours = float(np.median(timeit.repeat(native, number=1, repeat=200)))
        times = {}
        for solver in SOLVERS:
            times[solver], drifts = opensees_seconds(case, sizes, motion, solver)
            if not np.allclose(drifts, native()[-1], rtol=0, atol=1e-9):
                raise SystemExit(f"The engines disagree with {solver}, so their times can't be compared.")

    best = min(times.values())
    print(f"One core of {os.cpu_count()}; OpenSees {opensees().version()}; {len(motion.acceleration) - 1} steps")
    for solver, seconds in times.items():
        print(f"  OpenSees, {solver:<14}{seconds:10.3f} s")
    print(f"  Native{'':<18}{ours:10.5f} s  {best / ours:,.0f} times faster than the best")
    search = design.seconds["optimize"]
    print(f"  Search, 20 records{'':<6}{search:10.3f} s  {search / best:.2f} of one OpenSees analysis")


if __name__ == "__main__":
    main()
