"""A real Dask scheduler and workers, on loopback."""

import socket
from dataclasses import replace

import pytest
from samples import motion, portal_study

import ops_dampers as od
from ops_dampers.engines.opensees.worker import cluster

distributed = pytest.importorskip("distributed", reason="install the dask extra")


def test_a_design_on_a_cluster_survives_a_killed_worker(ops, tmp_path, monkeypatch):
    monkeypatch.setenv("OPS_DAMPERS_CACHE", "off")
    study = portal_study(tmp_path, records=[motion(n) for n in range(1, 5)])
    local = od.design(study, engine="opensees", report=False)
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=2, **options) as dask, distributed.Client(dask) as client:
        killed = []

        def disturb(line):
            # Once the script has been read, nothing of the user's is left on the disk.
            if line.startswith("Searching"):
                study.structure.path.unlink(missing_ok=True)
            if "(1 of 2)" in line and not killed:
                killed.append(dask.workers[0].process.process.pid)
                dask.workers[0].process.process._process.kill()

        remote = od.design(study, engine="opensees", report=False, scheduler=dask.scheduler_address, progress=disturb)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert killed and sum(done.values()) > 5
    assert replace(remote, seconds={}, warnings=()) == replace(local, seconds={}, warnings=())


def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(od.InputError, match="can't connect to"):
            od.design(portal_study(tmp_path), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
