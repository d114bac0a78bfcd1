"""Worker processes give what this process gives. Every server here is the test's own, on loopback."""

import hashlib
import shutil
import subprocess
import sys
import tomllib

import dask
import psutil
import pytest
from distributed import Client, LocalCluster

from phpmodels import load_case
from phpmodels.cases.registry import find_template
from phpmodels.support.storage import cache_directory
from phpmodels.sweeps.points import Task, evaluate
from phpmodels.sweeps.running import Runner
from phpmodels.sweeps.worker import HTTP, LOOPBACK, NO_PAGES

PATIENCE = 120  # s


def answers(points):
    assert [point.error for point in points] == [None] * len(points)
    return [
        {key: value for key, value in p.summary.items() if key not in ("solve_s", "compile_s")}
        for p in points
    ]


@pytest.fixture(scope="module")
def cases():
    """Chaotic, so that a difference in the last bit would grow."""
    film = load_case(tomllib.loads(find_template("film")), ["run.duration=5 s", "run.discard=1 s"])
    return [film.with_values({"run.seed": seed}) for seed in range(6)]


@pytest.fixture(scope="module")
def serial(cases):
    with Runner(workers=1) as runner:
        expected = answers(runner.run(cases))
    assert len({summary["heat_in_W"] for summary in expected}) == len(cases)
    return expected


def listening(processes):
    sockets = [socket for process in processes for socket in process.net_connections()]
    return {socket.laddr for socket in sockets if socket.status == psutil.CONN_LISTEN}


def test_local_workers_share_a_cold_cache_and_listen_on_loopback(cases, serial, tmp_path, monkeypatch):
    for name in "driver", "fluids":
        shutil.copytree(cache_directory(name), tmp_path / name)
    monkeypatch.setenv("PHPMODELS_CACHE", str(tmp_path))
    before = listening([psutil.Process()])
    with Runner(workers=2) as runner:
        assert answers(runner.run(cases)) == serial
        client = runner.cluster.client
        client.wait_for_workers(2, timeout=PATIENCE)
        workers = [psutil.Process(process.pid) for process in runner.cluster.processes]
        addresses = listening([psutil.Process(), *workers]) - before
        assert len(addresses) >= 3
        assert {address.ip for address in addresses} == {LOOPBACK}
        pages = client.run_on_scheduler(
            lambda dask_scheduler: len(dask_scheduler.http_application.applications)
        )
        assert pages == 0

        kernels = [path.read_bytes() for path in (tmp_path / "kernels").iterdir()]
        assert kernels
        assert all(hashlib.sha256(content[32:]).digest() == content[:32] for content in kernels)

        for worker in workers:
            worker.kill()
        assert answers(runner.run(cases[:2])) == serial[:2]
        workers = [psutil.Process(process.pid) for process in runner.cluster.processes]
    assert not any(worker.is_running() for worker in workers)


def test_a_scheduler_gives_the_same_also_when_a_worker_is_killed(cases, serial, tmp_path):
    with dask.config.set(NO_PAGES):
        cluster = LocalCluster(n_workers=0, host=LOOPBACK, dashboard_address=None, scheduler_kwargs=HTTP)
    address = cluster.scheduler_address
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1", "--no-nanny"]
    command += [f"--host={LOOPBACK}", "--no-dashboard", f"--dashboard-address={LOOPBACK}:0"]
    command += [f"--local-directory={tmp_path}"]
    workers = {name: subprocess.Popen([*command, f"--name={name}"]) for name in ("first", "second")}
    try:
        with cluster, Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
            with Runner(scheduler=address) as runner:
                assert answers(runner.run(cases)) == serial

            killed = []

            def kill_a_busy_worker(done, total):
                busy = [
                    worker.name for worker in list(cluster.scheduler.workers.values()) if worker.processing
                ]
                if done and busy and not killed:
                    workers[busy[0]].kill()
                    killed.append(done)

            with Runner(scheduler=address, progress=kill_a_busy_worker) as runner:
                assert answers(runner.run(cases)) == serial
            assert killed
            assert len(client.nthreads()) == 1
    finally:
        for worker in workers.values():
            worker.kill()
            worker.wait()


def test_a_worker_with_other_code_refuses(cases):
    point, lasting = evaluate(Task(cases[0].to_toml(), "estimate", {}, code="another"))
    assert "another phpmodels" in point.error
    assert not lasting


def test_a_cold_driver_is_compiled_once_and_before_any_worker_starts(cases, monkeypatch):
    order = []
    monkeypatch.setattr("phpmodels.engine.driver.compilation.is_cached", lambda driver: False)
    monkeypatch.setattr("phpmodels.engine.Solver", lambda model, status: order.append("compile"))
    monkeypatch.setattr("phpmodels.sweeps.cluster.Cluster.grow", lambda self, count: order.append("start"))
    monkeypatch.setattr("phpmodels.sweeps.cluster.Cluster.compute", lambda self, tasks: 1 / 0)
    with Runner(workers=2) as runner, pytest.raises(ZeroDivisionError):
        runner.run(cases)
    assert order == ["compile", "start"]


def test_the_wait_for_a_first_worker_ends(monkeypatch):
    from phpmodels import SolverError
    from phpmodels.sweeps import cluster

    monkeypatch.setattr(cluster, "LOCAL_WAIT", 0.2)
    idle = cluster.Cluster(None, print)
    try:
        with pytest.raises(SolverError, match="No worker came"):
            next(idle.compute({"point": None}))
    finally:
        idle.close()
