"""Running the plain OpenSeesPy baseline, and timing work that is spread over processes."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

FRAMES = Path(__file__).with_name("frames")


def records_folder():
    if not os.environ.get("OPS_DAMPERS_RECORDS"):
        sys.exit("Set OPS_DAMPERS_RECORDS to the folder that holds sac_la.")
    return Path(os.environ["OPS_DAMPERS_RECORDS"]).resolve() / "sac_la"


def processor_seconds():
    """Return the time used so far by this process and all below it. Windows leaves out those that have ended."""
    seconds = sum(os.times()[:4])
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            seconds += sum(child.cpu_times()[:4])
    return seconds


def timed(function, *arguments):
    """Return the function's result, and the processor time that it took."""
    start = processor_seconds()
    result = function(*arguments)
    return result, processor_seconds() - start


def plain_peaks(study, records, sizes):
    """Return each record's peak drifts, from the plain script on the file `study`."""
    command = [sys.executable, FRAMES / "plain.py", study, records]
    done = subprocess.run(command, input=json.dumps(sizes), capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"The plain script ended with code {done.returncode}: {done.stderr[-400:]}")
    return json.loads(done.stdout.splitlines()[-1])
