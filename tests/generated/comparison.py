"""The package's peaks for a generated frame, beside the reference's."""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np

import ops_dampers as od

from .frame import generate

REFERENCE = Path(__file__).with_name("reference.py")
TOLERANCE = 0.005
"""The package must be this close to the reference."""
SET_UP_TOLERANCE = 0.001
"""The reference's two set-ups must be this close to each other."""


def reference_peaks(frame, set_up="first"):
    """Return the true peak `drifts` and `forces` in the frame's units, from a child process.

    One penalty can't suit both the forces and the moments of every system of units, so under Penalty the same building
    is analysed in kN and m.
    """
    analysed = frame if set_up == "second" and frame.exact_handler else generate(frame.seed, "kN-m")
    done = subprocess.run(
        [sys.executable, REFERENCE, set_up], input=json.dumps(asdict(analysed)), capture_output=True, text=True
    )
    if done.returncode or not done.stdout:
        raise RuntimeError(f"the {set_up} reference ended with code {done.returncode}: {done.stderr[-400:]}")
    peaks = json.loads(done.stdout.splitlines()[-1])
    peaks["drifts"] = [drift * frame.metre / analysed.metre for drift in peaks["drifts"]]
    peaks["forces"] = [force * frame.kilonewton / analysed.kilonewton for force in peaks["forces"]]
    return peaks


def make_study(frame, folder):
    """Write the frame's script into `folder`, and return its study and its dampers' sizes."""
    script = Path(folder) / f"frame_{frame.seed}.py"
    script.write_text(frame.script)
    features = frame.features
    dampers = {f"damper {number}": damper for number, damper in enumerate(frame.dampers, 1)}
    device = od.Friction if features.device == "friction" else od.Viscous
    study_damping = features.study_damping and od.Damping(features.study_damping, ratio=frame.damping["ratios"][0])
    study = od.Study(
        units=features.units,
        structure=od.Script(script),
        damping=study_damping,
        locations=[od.Location(name, nodes=damper["nodes"]) for name, damper in dampers.items()],
        drifts=[
            od.Drift(f"drift {number}", nodes=(bottom, top), direction="xyz"[axis])
            for number, (bottom, top, axis) in enumerate(frame.drifts, 1)
        ],
        dampers=device(max_size=10 * max(damper["size"] for damper in frame.dampers) or 1.0, **frame.device),
        records=od.Records(
            [od.Record("xyz"[axis], np.array(ground), dt=frame.dt, units="m/s2") for axis, ground in frame.ground],
            direction=["xyz"[axis] for axis, _ in frame.ground],
        ),
        limits=od.Limits(drift_ratio=0.01),
    )
    return study, {name: damper["size"] for name, damper in dampers.items()}


def package_peaks(frame, folder):
    """Return the peak `drifts` and `forces` that the package finds in OpenSees, and its `warnings`."""
    study, sizes = make_study(frame, folder)
    found = od.analyze(study, sizes, engine="opensees", workers=1)
    return {
        "drifts": [drift.peak for drift in found.drifts],
        "forces": [damper.force for damper in found.dampers if damper.size],
        "warnings": list(found.warnings),
    }


def difference(found, true):
    """Return the largest relative difference in any one peak drift or damper force."""
    found, true = (np.array(peaks["drifts"] + peaks["forces"], dtype=float) for peaks in (found, true))
    return float(np.nan_to_num(np.abs(found / true - 1), nan=np.inf).max())
