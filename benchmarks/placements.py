"""Fujita, Yamamoto and Takewaki's comparison: ways to place one total of damping, and the drifts that they give.

python benchmarks/placements.py [FOLDER_OF_CLASSIC_RECORDS]
"""

import sys
from dataclasses import replace

import ops_dampers as od
from ops_dampers.bundled import MODELS


def placements(study):
    ways = {measure: {"criterion": od.TransferFunction(measure)} for measure in ("peak", "undamped", "complex", "sum")}
    ways["h-infinity"] = {"criterion": od.TransferFunction("h-infinity")}
    ways |= {f"sqp from {start}": {"method": od.Method("sqp", start=start)} for start in ("zero", "uniform")}
    found = {name: od.design(replace(study, **keys), verify="none", report=False).sizes for name, keys in ways.items()}
    names, total = list(found["peak"]), study.costs.budget
    return {**found, "uniform": dict.fromkeys(names, total / len(names)), "first storey": {names[0]: total}}


def main(folder=None):
    for name in ("fujita_5", "fujita_10"):
        study = od.load_study(MODELS / f"{name}.toml")
        study = replace(study, records=replace(study.records, directory=folder))
        print(f"{name}: true peak (s²); then the largest drift (mm) under each record")
        for way, sizes in placements(study).items():
            found = od.analyze(study, sizes)
            drifts = "".join(f"  {record} {1000 * max(peaks):5.1f}" for record, peaks in found.peaks.items())
            print(f"  {way:<17}{found.criterion.value:.4e}{drifts}")


if __name__ == "__main__":
    main(*sys.argv[1:])
