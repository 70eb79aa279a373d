"""What the design of a yielding frame costs, in suites of a plain OpenSeesPy script.

OPS_DAMPERS_RECORDS=FOLDER python benchmarks/yielding.py [NAME ...]

The folder holds `sac_la`. A suite is every record of the study once; its time is the plain script's for the design
that was found, which also checks that design.
"""

import argparse
import json
import os
import sys
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np
import psutil
from plain_runs import FRAMES, plain_peaks, records_folder, timed

import ops_dampers as od
from ops_dampers.bundled import MODELS

NINE_STOREY = FRAMES.with_name("nine_storey") / "study.toml"
STUDIES = {
    "nine_storey": (NINE_STOREY, None),
    "nine_storey_in_two_sizes": (NINE_STOREY, 2),
    "panel_zones": (FRAMES / "panel_zones.toml", None),
    "concrete": (FRAMES / "concrete.toml", None),
    "space_frame": (MODELS / "space_frame.toml", None),
    "fibre_frame": (MODELS / "fibre_frame.toml", None),
    "twenty_storey": (FRAMES / "twenty_storey.toml", None),
}
"""Each one's file, and the number of sizes to buy."""
REFERENCES = json.loads((FRAMES / "references.json").read_text(encoding="utf-8"))


@contextmanager
def watched_memory():
    """Give a list that gathers the bytes held by this process and those below it."""
    samples, done = [], threading.Event()

    def watch():
        while not done.wait(0.5):
            with suppress(psutil.Error):
                family = [psutil.Process(), *psutil.Process().children(recursive=True)]
                samples.append(sum(each.memory_info().rss for each in family))

    threading.Thread(target=watch, daemon=True).start()
    yield samples
    done.set()


def measure(name, records):
    path, groups = STUDIES[name]
    study = od.load_study(path)
    if study.records.suite == "sac_la":
        study = replace(study, records=replace(study.records, directory=records))
    if groups:
        study = replace(study, method=od.Method(groups=groups))
    own = sum(os.times()[:2])
    with watched_memory() as memory:
        result, seconds = timed(lambda: od.design(study, workers=1))
    own = sum(os.times()[:2]) - own
    peaks, suite = timed(plain_peaks, path, records, result.sizes)
    statistic = np.mean if result.statistic == "mean" else np.max
    ratio = max(statistic(list(peaks.values()), axis=0) / [drift.limit for drift in result.drifts])
    against = f" ({result.cost / REFERENCES[name]['total'] - 1:+.2%} on the reference)" if name in REFERENCES else ""
    print(
        f"{name}: {result.status} at {result.cost:,.2f}{against}, {ratio:.4f} of the limit in the plain script\n"
        f"  OpenSees runs: {result.analyses['opensees'] / len(peaks):.1f} suites. Work: {seconds / suite:.1f} suites "
        f"of {suite:.1f} s, of which {own / suite:.1f} outside OpenSees. Memory: {max(memory) / 1e9:.2f} GB\n"
        f"  {result.route.hinges} hinges, {result.route.difference:.2%} of a limit from OpenSees before correction",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(STUDIES)}; by default all")
    names = parser.parse_args().names or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"There is no study {', '.join(sorted(unknown))}.")
    records = records_folder()
    os.environ["OPS_DAMPERS_CACHE"] = "off"
    od.design(od.load_study(MODELS / "fibre_frame.toml"), engine="native", report=False)  # compiles the kernels
    for name in names:
        measure(name, records)


if __name__ == "__main__":
    main()
