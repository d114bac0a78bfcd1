"""A local worker: python -m phpmodels.sweeps.worker SCHEDULER FOLDER. It ends when its input closes.

Dask's own launcher would import the user's script again in each worker, and so start the sweep again.
"""

import asyncio
import os
import signal
import sys
import threading

LOOPBACK = "127.0.0.1"
# Dask always opens an HTTP port, by default on every interface. Ours is on loopback and has no pages.
NO_PAGES: dict[str, list[str]] = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}
HTTP = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}


def _take_input() -> int:
    """A duplicate of the pipe. On Windows, loading a library hangs while descriptor 0 is being read."""
    pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)


async def _serve(scheduler: str, folder: str) -> None:
    import dask
    from distributed import Worker

    dask.config.set({**NO_PAGES, "distributed.worker.profile.enabled": False})
    settings: dict = {"host": LOOPBACK, "nthreads": 1, "memory_limit": 0, "local_directory": folder, **HTTP}
    async with Worker(scheduler, **settings) as worker:
        await worker.finished()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with_parent, args=[_take_input()], daemon=True).start()
    asyncio.run(_serve(*sys.argv[1:]))
