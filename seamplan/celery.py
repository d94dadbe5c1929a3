"""The Celery app, for `seamplan worker` and `celery -A seamplan worker`."""

import threading
from typing import Any

from celery import signals

from seamplan.embedded import compile_in_background
from seamplan.startup import setup

setup()

from planning.jobs.broker import TASK, app  # noqa: E402 (needs the models)
from planning.jobs.worker import Tender, run_announced  # noqa: E402

__all__ = ["app"]
app.task(name=TASK)(run_announced)


@signals.setup_logging.connect
def keep_our_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@signals.worker_ready.connect
def start_tending(**_: Any) -> None:
    queues, stop = list(app.amqp.queues.consume_from), threading.Event()
    thread = threading.Thread(target=Tender(queues).tend_until, args=[stop], name="tend", daemon=True)
    thread.start()
    compile_in_background(queues)

    def stop_tending(**_: Any) -> None:
        stop.set()
        thread.join(5)

    signals.worker_shutdown.connect(stop_tending, weak=False)
