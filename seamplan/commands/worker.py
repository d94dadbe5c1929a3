import signal
import socket
import threading
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from seamplan.exits import FAILED, Refused
from seamplan.startup import open_database, setup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--queue", choices=("planning", "ural4"), help="serve only this queue (default: both)"
    )
    parser.add_argument("--concurrency", type=int, default=2, metavar="N", help="jobs at once (default: 2)")
    role = parser.add_mutually_exclusive_group()
    role.add_argument(
        "--scheduler",
        action="store_true",
        help="run no jobs; bring back lost ones and start nightly ones",
    )
    role.add_argument(
        "--check", action="store_true", help="exit 0 if a worker or scheduler lives on this host"
    )


def run(args: Namespace) -> int:
    if args.concurrency < 1:
        raise Refused("--concurrency must be at least 1.")
    if args.check:
        return _check()
    open_database()
    from django.conf import settings
    from django.db import connection

    connection.close()
    queues = [args.queue] if args.queue else list(settings.JOB_QUEUES)
    if args.scheduler:
        _schedule()
    elif settings.REDIS_URL:
        from seamplan.celery import app

        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", "-Q", ",".join(queues), "-c", str(args.concurrency), *quiet])
    else:
        from seamplan.embedded import supervise

        supervise(queues * args.concurrency)
    return 0


def _check() -> int:
    setup()
    from planning.jobs import presence

    alive = presence.alive().filter(name__startswith=f"{socket.gethostname()}:").exists()
    print("alive" if alive else "No worker on this host has shown life lately.")
    return 0 if alive else FAILED


def _schedule() -> None:
    from planning.jobs import presence, worker
    from planning.jobs.database import survive

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        worker.Tender([worker.SCHEDULER]).tend_until(threading.Event())
    survive(presence.sign_off)
