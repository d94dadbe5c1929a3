import errno
import socket
import sys
import threading
from argparse import ArgumentParser, Namespace
from typing import Any

from seamplan.embedded import supervise
from seamplan.exits import Refused
from seamplan.startup import open_database, setup

LOCAL = {"127.0.0.1": "127.0.0.1", "localhost": "localhost", "::1": "[::1]"}
PORT_TAKEN = (errno.EADDRINUSE, 10048)  # the second is the number that Windows gives it
THREADS = 32  # so that requests that wait their turn leave some for the quick ones
CONNECTIONS = 450  # a browser keeps up to six open; on Windows, Python can watch no more than 512


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load a synthetic factory into an empty database")
    parser.add_argument(
        "--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes a free one"
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")


def run(args: Namespace) -> int:
    setup()
    from django.conf import settings
    from django.db import connection

    if args.host not in LOCAL and not settings.PUBLIC_URL:
        raise Refused(
            "To serve other computers, set SEAMPLAN_URL to the address that their users will type, "
            f"such as http://{socket.gethostname()}:{args.port}"
        )
    listener = _listen(args.host, args.port)
    open_database()
    if args.demo:
        _load_demo()
    server = _server(listener)
    _greet(settings.PUBLIC_URL or f"http://{LOCAL[args.host]}:{listener.getsockname()[1]}")
    connection.close()
    threading.Thread(target=server.run, name="web", daemon=True).start()
    embedded = {} if settings.REDIS_URL else settings.JOB_QUEUES
    supervise([queue for queue, count in embedded.items() for _ in range(count)])
    server.task_dispatcher.shutdown()  # lets the requests in hand finish
    return 0


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise Refused("--port must be between 0 and 65535.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while attempting")[0].rstrip(".")
        if error.errno in PORT_TAKEN:
            cause = "another program has that port, perhaps a Seamplan that is already running"
        raise Refused(
            f"Cannot serve on {host}, port {port}: {cause}. Choose another --port or --host."
        ) from error


def _server(listener: socket.socket) -> Any:
    from django.conf import settings
    from waitress.server import create_server

    from seamplan.wsgi import application

    proxy: dict[str, Any] = {
        "trusted_proxy": "*",
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    options = proxy if settings.BEHIND_PROXY else {}
    _allow_open_files(2 * CONNECTIONS + 100)  # a large request or answer has a file besides its socket
    return create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=CONNECTIONS,
        ident="Seamplan",
        **options,
    )


def _allow_open_files(count: int) -> None:
    """macOS allows a process 256 until it asks for more."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard))


def _load_demo() -> None:
    from factory import store
    from factory.models import MODELS
    from seamplan import demo

    if not any(model.objects.exists() for model in MODELS.values()):
        demo.load(store.today())
        print("Loaded a synthetic demo factory.")
    else:
        print("The database already holds data, so the demo was not loaded.")


def _greet(address: str) -> None:
    from django.conf import settings

    from accounts import people

    print(f"Seamplan is running at {address}/ (Ctrl+C stops it). Data folder: {settings.HOME}")
    if settings.REDIS_URL:
        print("Jobs go to Celery: start `seamplan worker` too.")
    if admin := people.first_admin():
        link = address + people.sign_in_path(admin)
        print(f"Sign in as {admin} with this link, which works once:\n\n    {link}\n")
    else:
        print("Locked out? `seamplan user NAME` prints a new password.")
