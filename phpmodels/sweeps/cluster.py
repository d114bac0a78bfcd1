"""Tasks on Dask: a scheduler and workers of our own on loopback, or those of an existing cluster."""

import logging
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from typing import IO, Any

import dask
from distributed import Client, KilledWorker, LocalCluster

from phpmodels.errors import InputError, SolverError
from phpmodels.sweeps.points import Point, Task, evaluate, warm_driver
from phpmodels.sweeps.worker import HTTP, LOOPBACK, NO_PAGES

# In s: how long a scheduler has to answer, and how often the workers are looked at.
CONNECT_TIMEOUT, POLL = 10.0, 0.25
# In s: how long the first worker may take to come, if it is ours and if it is a cluster's, which may queue.
LOCAL_WAIT, CLUSTER_WAIT = 180.0, 3600.0
# Local workers are replaced when they die, unless this many each do so while no point ends.
MOST_DEATHS = 8
# A dying worker's last words, in bytes.
LOG_TAIL = 600


class Cluster:
    """A connection to the scheduler at `address`, or without one to a new local scheduler."""

    def __init__(self, address: str | None, status: Callable[[str], None]) -> None:
        self.processes: list[subprocess.Popen[bytes]] = []
        self._local, self._status, self._deaths = address is None, status, 0
        with ExitStack() as stack:
            self._address = self._start_scheduler(stack) if address is None else address
            try:
                client = Client(self._address, timeout=CONNECT_TIMEOUT, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(
                    f"No Dask scheduler answers at {self._address} ({error}). "
                    "Give the address that `dask scheduler` prints, or leave it out to run locally."
                ) from None
            self.client = stack.enter_context(client)
            stack.callback(self._stop_workers)
            self._stack = stack.pop_all()

    def close(self) -> None:
        """End what was started here. An existing cluster goes on."""
        self._stack.close()

    def grow(self, count: int) -> None:
        """Have at least this many local workers."""
        self.processes += [self._start_worker() for _ in range(count - len(self.processes))]

    def warm(self, tasks: list[Task]) -> None:
        """Have one worker on each host compile the driver, in turn, since hosts may share a cache."""
        hosts = {address.rpartition(":")[0]: address for address in self._workers()}
        for address in hosts.values():
            future = self.client.submit(
                warm_driver, tasks, workers=address, allow_other_workers=True, pure=False
            )
            with suppress(Exception):  # The points meet the same trouble, and report it.
                future.result()

    def compute(self, tasks: Mapping[str, Task]) -> Iterator[tuple[str, Point, bool]]:
        """Each task's key and what `evaluate` returns, as they finish."""
        waiting = deque(tasks)
        running: dict[Any, str] = {}
        news = threading.Event()
        try:
            while waiting or running:
                # One task for each worker: Dask blames a worker's death on all that were queued there.
                room = len(self._workers()) - len(running)
                for _ in range(min(room, len(waiting))):
                    key = waiting.popleft()
                    future = self.client.submit(evaluate, tasks[key], pure=False)
                    future.add_done_callback(lambda _: news.set())
                    running[future] = key
                news.wait(POLL)
                news.clear()
                for future in [future for future in running if future.done()]:
                    if (outcome := self._collect(future)) is not None:
                        self._deaths = 0
                        yield running.pop(future), *outcome
        finally:
            for future in running:
                future.release()

    def _collect(self, future: Any) -> tuple[Point, bool] | None:
        try:
            return future.result(timeout=CONNECT_TIMEOUT)
        except TimeoutError:  # Its worker died with the answer, and Dask is computing it again.
            return None
        except KilledWorker:
            return Point(None, "Every worker that tried this point died. It may need too much memory."), False
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            return Point(None, f"The worker failed with {type(error).__name__}: {error}"), False

    def _workers(self) -> list[str]:
        """The workers' addresses, as soon as there is one."""
        told, patience = self._local, LOCAL_WAIT if self._local else CLUSTER_WAIT
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            self._replace_dead()
            if self.client.status != "running":
                raise self._lost()
            try:
                if addresses := list(self.client.nthreads()):
                    return addresses
            except OSError:
                raise self._lost() from None
            if not told:
                self._status(
                    f"Waiting for a worker. Start one with: dask worker {self._address} --nthreads 1"
                )
            told = True
            time.sleep(POLL / 5)
        advice = (
            "Try one worker, which needs no Dask." if self._local else "Start one, and run the sweep again."
        )
        raise SolverError(f"No worker came within {patience:g} s. {advice}")

    def _lost(self) -> SolverError:
        return SolverError(f"The scheduler at {self._address} was lost. Run the sweep again to go on.")

    def _start_scheduler(self, stack: ExitStack) -> str:
        self._folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        self._log: IO[bytes] = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        with dask.config.set(NO_PAGES):
            cluster = LocalCluster(
                n_workers=0,
                host=LOOPBACK,
                protocol="tcp://",
                scheduler_port=0,
                dashboard_address=None,
                scheduler_kwargs=HTTP,
                silence_logs=logging.CRITICAL,
            )
        return str(stack.enter_context(cluster).scheduler_address)

    def _start_worker(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "phpmodels.sweeps.worker", self._address, self._folder]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=self._log, stderr=self._log)

    def _replace_dead(self) -> None:
        for index, process in enumerate(self.processes):
            if process.poll() is None:
                continue
            self._deaths += 1
            if self._deaths > MOST_DEATHS * len(self.processes):
                self._log.seek(0)
                last = self._log.read()[-LOG_TAIL:].decode(errors="replace")
                raise SolverError(f"The workers keep dying. Try one worker, which needs no Dask.\n{last}")
            process.communicate()
            self.processes[index] = self._start_worker()

    def _stop_workers(self) -> None:
        for process in self.processes:
            process.kill()
            process.communicate()
