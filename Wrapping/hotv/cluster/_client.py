"""Finds or starts the cluster."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any

import dask
import distributed

from .._errors import UsageError


@contextlib.contextmanager
def connect(scheduler: Any, workers: int | None, threads: int) -> Iterator[Any]:
    """A client of `scheduler`: an address, a cluster or a client. For None, of new worker processes on loopback."""
    if threads < 1 or (workers is not None and workers < 1):
        raise UsageError("workers and threads must be at least 1")
    if scheduler is not None and workers is not None:
        raise UsageError("workers is for a local cluster, and excludes scheduler")
    with contextlib.ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(dask.config.set({"distributed.nanny.pre-spawn-environ.OMP_NUM_THREADS": threads}))
            # A worker that dies is restarted. Dask would give it up for good if it is away 15 seconds later.
            stack.enter_context(dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}))
            scheduler = stack.enter_context(
                distributed.LocalCluster(
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",  # with None, the scheduler's HTTP port would be on every interface
                    n_workers=workers or max(1, len(os.sched_getaffinity(0)) // threads),
                    threads_per_worker=1,
                )
            )
        if not isinstance(scheduler, distributed.Client):
            scheduler = stack.enter_context(distributed.Client(scheduler))
        with scheduler.as_current():
            yield scheduler
