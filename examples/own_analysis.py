"""Add a design to your own OpenSeesPy analysis, with the add_dampers.py that every result has."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

import ops_dampers as od

HERE = Path(__file__).parent

# Design for one motion: a made-up pulse train. For a real one: [record] = od.read_records("RSN6_180.AT2")
time = np.arange(0, 10, 0.01)
record = od.Record("pulses", 0.3 * np.sin(2 * np.pi * time / 0.8) * np.exp(-((time - 3) ** 2)), dt=0.01, units="g")
result = od.design(replace(od.load_study(HERE / "own_script.toml"), records=od.Records(record)))
result.save("own_analysis-design", report=False)

# From here on, it is plain OpenSeesPy.
# 1. Build your model, with its gravity and damping.
runpy.run_path(str(HERE / "inputs/frame.py"))

# 2. Add the dampers. With the file beside your script, this is: from add_dampers import add_dampers
add_dampers = runpy.run_path("own_analysis-design/add_dampers.py")["add_dampers"]
add_dampers()

# 3. Run the earthquake as you always do.
ops.timeSeries("Path", 2, "-dt", record.dt, "-values", *record.acceleration, "-factor", 9.80665)
ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
ops.wipeAnalysis()
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-10, 20)
ops.algorithm("Newton")
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
peak = 0.0
for _ in time[1:]:
    if ops.analyze(1, record.dt) != 0:
        raise RuntimeError(f"The step at {ops.getTime():.2f} s did not converge")
    peak = max(peak, abs(ops.nodeDisp(21, 1) - ops.nodeDisp(11, 1)))
ops.wipe()

print(f"The second storey's peak drift is {peak:.5f} m here, and {result.drifts[1].peak:.5f} m in the design.")
