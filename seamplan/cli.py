"""The `seamplan` command. Only the module of the chosen command is imported, so that each starts quickly."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from seamplan.exits import BAD_INPUT, FAILED, INTERRUPTED, Refused

COMMANDS = {
    "serve": "run the web application",
    "plan": "make a plan from a factory's files",
    "promise": "find the earliest date for an enquiry, from a factory's files",
    "check": "read a factory's files and report their faults",
    "rates": "estimate each line's minutes a piece from recorded output",
    "offer": "choose what to offer at the trade fair",
    "import": "load a factory's files into the database",
    "undo": "undo the last import",
    "export": "write the database's tables to files",
    "user": "make an account, a new password or an API token",
    "backup": "write the whole database to a file",
    "restore": "load the whole database from a backup",
    "worker": "run jobs: a Celery worker if REDIS_URL is set",
    "manage": "run any Django command",
}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name that the console cannot show must not end the run
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
        return FAILED
    except Exception as error:
        if os.environ.get("SEAMPLAN_DEBUG"):
            raise
        message, code = _explain(error)
        print(message, file=sys.stderr)
        return code


def _run(argv: list[str]) -> int:
    if argv[:1] == ["manage"]:  # Django reads its own flags, --help among them
        from seamplan.startup import manage

        return manage(argv[1:])
    parser = argparse.ArgumentParser(
        prog="seamplan", description="Production planning for garment factories."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if argv[:1] == [name]:
            module = import_module(f"seamplan.commands.{name}")
            module.add_arguments(command)
    args = parser.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print(version("seamplan"))
        return 0
    if argv[:1] != [args.command]:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return int(module.run(args))


def _explain(error: Exception) -> tuple[str, int]:
    from factory.tables.faults import BadInput
    from factory.tables.saving import SavedElsewhere

    if isinstance(error, BadInput):
        return "\n".join(str(fault) for fault in error.faults), BAD_INPUT
    if isinstance(error, Refused):
        return str(error), BAD_INPUT
    if isinstance(error, SavedElsewhere):
        return str(error), FAILED
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}", BAD_INPUT
    if "django" in sys.modules:
        from django.core.exceptions import ImproperlyConfigured
        from django.db import Error

        if isinstance(error, ImproperlyConfigured):
            return str(error), BAD_INPUT
        if isinstance(error, Error):
            return f"The database could not be used: {error}", FAILED
    return f"Seamplan failed: {type(error).__name__}: {error}\nSet SEAMPLAN_DEBUG=1 to see where.", FAILED
