"""Every speed figure, each as a ratio to a baseline from the same run.

    python benchmarks/speed.py FOLDER_OF_SAC_LA_RECORDS [analysis friction workers length tower growth nonlinear]

"One run" is one OpenSees analysis of the Tso–Yao frame under LA16. A native time includes forming its matrices.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from dataclasses import replace
from functools import partial

import baseline
import numpy as np
from loky import ProcessPoolExecutor
from towers import every_bay, one_way, pairs, tower, with_nonlinear_dampers

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.criteria.smoothing import smooth_ratio
from ops_dampers.engines.base import Samples
from ops_dampers.engines.native.signals import largest_peaks
from ops_dampers.engines.opensees.library import opensees


def load(name, folder):
    study = od.load_study(MODELS / f"{name}.toml")
    return replace(study, records=replace(study.records, directory=folder))


def median(work, repeat):
    work()  # compiles
    return float(np.median(timeit.repeat(work, number=1, repeat=repeat)))


def row(name, seconds, ratio, unit):
    print(
        f"  {name:<46}{seconds:10.4g} s {ratio:10,.{0 if ratio > 50 else 2 if ratio > 0.1 else 3}f} {unit}", flush=True
    )


def process(*arguments):
    return median(lambda: subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True), 5)


def searched(study, repeat=1, cores=1):
    designs = [od.design(study, verify="none", report=False, workers=cores) for _ in range(repeat)]
    assert designs[0].status == "feasible"
    return np.array(list(designs[0].sizes.values())), min(design.seconds["optimize"] for design in designs)


def analysis(folder):
    study = load("tso_yao", folder)
    sizes, search = searched(study, 3)
    with baseline.prepare(study) as prepared:
        (motion,) = (motion for motion in prepared.motions if motion.name == "la16")
        run, engine = baseline.best(prepared, sizes, [motion], baseline.LINEAR), prepared.engine("native")
        designs = (sizes * (1 + 1e-12 * n) for n in range(10**6))  # each is new, so nothing is reused

        def native():
            (response,) = engine.respond([(next(designs), motion)])
            response.history("drift")
            return response

        def derivatives():
            steps = np.abs((response := native()).history("drift")).argmax(axis=0)
            engine.differentiate([Samples(response, "drift", steps, np.arange(len(steps)))])

        one = median(native, 300)
        row("That analysis, natively", one, run / one, "times faster")
        row("It and all 16 × 16 drift derivatives", each := median(derivatives, 100), each / one, "native analyses")
        each = median(lambda: smooth_ratio(engine, [native()], {"drift": np.full(16, 1 / 0.035)}, 100.0), 100)
        row("It and one aggregated gradient", each, each / one, "native analyses")
    target = {"code": "asce7", "sds": 1.2, "sd1": 0.75, "tl": 8, "range": (0.25, 2.5), "match": "suite"}
    far_field = od.Records(suite="p695", target={**target, "measure": "rotd100"}, select=11)
    scaling = median(lambda: od.scale_suite(far_field), 5)
    row("11 of 22 pairs read, selected and scaled", scaling, scaling / run, "runs")
    row("Continuous search, 20 records", search, search / run, "runs")
    twisted = searched(replace(study, scenarios=od.Scenarios(accidental_eccentricity=0.05)), 3)[1]
    row("The same with accidental torsion", twisted, twisted / search, "such searches")
    with tempfile.TemporaryDirectory() as out:
        flags = ("--records", folder, "--verify", "none", "--no-report", "--workers", 1, "--out", out)
        whole = process("-m", "ops_dampers", "design", MODELS / "tso_yao.toml", *flags)
    row("The same as a whole process", whole, whole / run, "runs")
    search = searched(replace(study, method=od.Method(groups=2)), 2)[1]
    row("Two-size search, with the finishing step", search, search / run, "runs")
    ours, theirs = process("-m", "ops_dampers", "--help"), process("-c", "import numpy, scipy.optimize")
    row("ops-dampers --help", ours, ours / theirs, "imports of NumPy and SciPy's optimisers")


def friction(folder):
    study = load("ten_storey_friction", folder)
    sizes = searched(study)[0]
    with baseline.prepare(study) as prepared:
        engine, runs = prepared.engine("native"), [(sizes, motion) for motion in prepared.motions]

        def native():
            return [largest_peaks(response.history("drift"), 1) for response in engine.respond(runs)]

        # Turn about, and the best of each, since a shared machine's speed wanders.
        turns = [
            (baseline.best(prepared, sizes, prepared.motions, baseline.YIELDING, 2000, True), median(native, 15))
            for _ in "abc"
        ]
    theirs, ours = np.min(turns, axis=0)
    row("The 20-record friction suite, natively", ours, theirs / ours, "times faster")


def workers(folder):
    seconds = []
    for count in (1, 2, 1, 2):
        with baseline.prepare(load("tso_yao", folder), count) as prepared:
            engine, motion = prepared.engine("opensees"), prepared.motions[0]
            list(engine.respond([(prepared.space.upper / n, motion.until(2)) for n in (1, 2)]))  # starts the processes
            started = time.perf_counter()
            list(engine.respond([(prepared.space.upper / n, motion) for n in range(1, 9)]))
            seconds.append(time.perf_counter() - started)
    one, two = min(seconds[::2]), min(seconds[1::2])
    row("Eight OpenSees runs on two workers", two, one / two, "times one worker")


def length(_):
    """Reading a record, and analysing the starter's building under it."""
    first = None
    for seconds in (60, 600):
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(path := f"{folder}/long.txt", pairs(1, seconds)[0].acceleration)
            study = replace(od.load_study(MODELS / "starter.toml"), records=od.Records(path, dt=0.01, units="g"))
            work = partial(od.analyze, study, {"s1": 5e3})
            taken = median(work, 5)
            tracemalloc.start()
            work()
            memory = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
        first = first or taken
        row(f"A record of {seconds} s: {memory:.1f} MB", taken, taken / first, "times the first")


def _alone(study, cores, repeat):
    small = tower(4, 1)
    searched(replace(small, dampers=study.dampers, method=study.method))  # loads the kernels
    sizes, seconds = searched(study, repeat, cores)
    memory = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sizes, seconds, memory / 1e6


def alone(study, groups=None, cores=1, repeat=1):
    """A tower's sizes and seconds, and the peak GB of a process of its own and of its worker."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(_alone, replace(study, method=od.Method(groups=groups)), cores, repeat).result()


def tall(_):
    sizes, seconds, memory = alone(tower(40))
    with baseline.prepare(tower(40)) as prepared:
        run = baseline.best(prepared, sizes, prepared.motions[:1], baseline.LINEAR, 100)
    row(f"40 storeys, 160 diagonals, 11 pairs: {memory:.2f} GB", seconds, seconds / run, "analyses of it")
    _, seconds, memory = alone(tower(40), 3)
    row(f"The same in three sizes: {memory:.2f} GB", seconds, seconds / run, "analyses of it")


def growth(_):
    found = {}
    for storeys, motions in ((10, 5), (20, 5), (40, 5), (100, 5), (10, 15), (10, 50)):
        _, seconds, memory = alone(tower(storeys, motions))
        found[storeys, motions] = seconds
        row(
            f"{storeys} storeys, {2 * motions} records: {memory:.2f} GB",
            seconds,
            seconds / found[10, 5],
            "times the first",
        )
    row("100 storeys again", found[100, 5], found[100, 5] / found[40, 5], "times 40 storeys")
    sizes, seconds, memory = alone(every_bay(tower(21, 5)))
    row(f"21 storeys, {len(sizes)} candidates: {memory:.2f} GB", seconds, seconds / found[10, 5], "times the first")


def nonlinear(_):
    """Dampers of exponent 0.4, under the mean of the records."""
    for name, study, groups in (
        ("30 storeys, 60 diagonals, 7 records", one_way(30), None),
        ("20 storeys, 11 pairs", with_nonlinear_dampers(tower(20)), None),
        ("40 storeys, 11 pairs", with_nonlinear_dampers(tower(40)), None),
        ("20 storeys in three sizes", with_nonlinear_dampers(tower(20)), 3),
    ):
        sizes, seconds, memory = alone(study, groups, repeat=1 if groups else 2)
        same, shared, _ = alone(study, groups, cores=2, repeat=1 if groups else 2)
        assert np.array_equal(same, sizes)
        with baseline.prepare(study) as prepared:
            run = baseline.best(prepared, sizes, prepared.motions[:1], baseline.NONLINEAR_DAMPERS, 60, agreement=5e-3)
        row(f"{name}: {memory:.2f} GB", seconds, seconds / run, "analyses of it")
        row("The same on two cores", shared, seconds / shared, "times one")


PARTS = {
    "analysis": analysis,
    "friction": friction,
    "workers": workers,
    "length": length,
    "tower": tall,
    "growth": growth,
    "nonlinear": nonlinear,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("records")
    parser.add_argument("parts", nargs="*", default=PARTS)
    asked = parser.parse_args()
    os.environ["OPS_DAMPERS_CACHE"] = "off"
    print(f"OpenSees {opensees().version()}. One core of {os.cpu_count()}, unless a row says two.")
    for part in asked.parts:
        print(part)
        PARTS[part](os.path.abspath(asked.records))  # noqa: PTH100
