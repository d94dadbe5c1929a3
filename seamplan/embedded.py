"""The embedded workers: child processes, so that a solve neither slows the pages nor takes them down."""

import ctypes
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from planning.engine.schedule import compiling
from seamplan.startup import setup

logger = logging.getLogger(__name__)
LEAVE_SECONDS = 5  # for a worker to hand its job back
BELOW_NORMAL_PRIORITY_CLASS = 0x4000


class Child:
    """A worker process, tied to ours by a pipe that the system closes however we end."""

    def __init__(self, queue: str) -> None:
        self.queue = queue
        context = multiprocessing.get_context("spawn")  # the one way that Windows, macOS and Linux share
        theirs, self.lifeline = context.Pipe(duplex=False)
        self.process = context.Process(target=_work, args=(queue, theirs), name=f"worker-{queue}")
        _start(self.process)
        theirs.close()


def _start(process: BaseProcess) -> None:
    ours = signal.signal(signal.SIGINT, signal.SIG_IGN)  # inherited: Ctrl+C is for the parent to handle
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, ours)


def compile_in_background(queues: Sequence[str]) -> None:
    """So that the first schedule need not wait. Its process ends at the latest with ours."""
    if "planning" in queues and not compiling.is_compiled():
        logger.info("Compiling the search for schedules in the background. This is done once.")
        _start(multiprocessing.get_context("spawn").Process(target=_compile, name="compile", daemon=True))


def _compile() -> None:
    _give_way()
    compiling.compile_ahead()


def supervise(queues: Sequence[str]) -> None:
    """Keeps a worker alive for each entry of `queues`, until Ctrl+C or SIGTERM. Needs the main thread."""
    for stop in (signal.SIGINT, signal.SIGTERM):  # a shell starts background commands deaf to SIGINT
        signal.signal(stop, signal.default_int_handler)
    children: list[Child] = []
    try:
        with suppress(KeyboardInterrupt):
            children.extend(map(Child, queues))
            compile_in_background(queues)
            while True:
                time.sleep(1)
                children[:] = map(_revived, children)
    finally:
        for child in children:
            child.lifeline.close()
        for child in children:
            child.process.join(LEAVE_SECONDS)
            child.process.kill()


def _revived(child: Child) -> Child:
    if child.process.is_alive():
        return child
    logger.warning(
        "worker %s ended with code %s; starting another", child.process.pid, child.process.exitcode
    )
    child.lifeline.close()
    return Child(child.queue)


def _give_way() -> None:
    """When cores are short, pages go first. Threads that start later inherit this."""
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        kernel.SetPriorityClass(ctypes.c_void_p(kernel.GetCurrentProcess()), BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(10)


def _work(queue: str, lifeline: Connection) -> None:
    _give_way()
    stop = threading.Event()

    def wait_for_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        stop.set()
        time.sleep(LEAVE_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: threading.Thread(target=stop.set).start())
    threading.Thread(target=wait_for_parent, daemon=True).start()
    setup()
    from planning.jobs.worker import Poller, Tender

    poller = Poller(queue)
    poller.start()
    Tender([queue]).tend_until(stop)
    poller.leave()
    os._exit(0)  # a solver may still be running, and would hold up or crash an orderly exit
