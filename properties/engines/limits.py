"""Time limits, enforced from outside: z3 may ignore its own, and a claim's code may never end."""

from __future__ import annotations

import gc
import math
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import cast

from hypothesis.configuration import set_hypothesis_home_dir

from lconvex.structures import InputError, LconvexError

from .results import Progress, Result, Verdict

Work = Callable[[Progress], Result]

#: Seconds for each claim, on the command line and under pytest.
DEFAULT_TIMEOUT = 600
_TICK = 0.1


def run_limited(
    work: Work, start: Result, timeout: float | None, progress: Progress | None
) -> Result:
    """Do the work, in a process that is killed after `timeout` seconds if that is given."""
    show = progress or (lambda result, fraction: None)
    if timeout is None:
        return work(show)
    if isinstance(timeout, bool) or not (
        isinstance(timeout, int | float) and 0 < timeout < math.inf
    ):
        raise InputError(f"timeout={timeout!r} must be a positive number of seconds, or None")
    if "fork" not in multiprocessing.get_all_start_methods():
        raise InputError("time limits need a system that can fork, such as Linux, macOS or WSL")
    # Forked, since a claim is made of closures, which cannot be sent to a new interpreter.
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    worker = context.Process(target=_serve, args=(work, sender, scratch.name))
    deadline = time.monotonic() + timeout
    latest, fraction = start, None
    worker.start()
    try:
        sender.close()
        while (left := deadline - time.monotonic()) > 0:
            if receiver.poll(min(left, _TICK)):
                kind, content = receiver.recv()
                if kind == "error":
                    raise content
                latest, fraction = cast("tuple[Result, float | None]", content)
                if kind == "done":
                    return latest
            show(latest, fraction)
        return stopped(latest, f"the time limit of {timeout:g} s was reached")
    except (EOFError, ConnectionError):
        worker.join(_TICK)
        return stopped(latest, f"the worker process died (status {worker.exitcode})")
    finally:
        worker.kill()
        worker.join()
        receiver.close()
        scratch.cleanup()


def stopped(latest: Result, reason: str) -> Result:
    """A witness that was found stands. Anything else is unknown."""
    verdict: Verdict = "refuted" if latest.witness else "unknown"
    return replace(latest, verdict=verdict, note="; ".join(filter(None, [reason, latest.note])))


def _serve(work: Work, sender: Connection, scratch: str) -> None:
    # Hypothesis would leave its caches in the user's folder.
    set_hypothesis_home_dir(scratch)
    # Or else each collection walks through all that sympy has made.
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    message: tuple[str, object]
    try:
        message = "done", (work(lambda *state: sender.send(("progress", state))), None)
    except LconvexError as error:
        message = "error", error
    except Exception:
        message = "error", RuntimeError(f"in the worker process:\n{traceback.format_exc()}")
    # The parent kills us on the last message, and what the claim printed would be lost.
    sys.stdout.flush()
    sender.send(message)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
