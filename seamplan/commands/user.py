import sys
from argparse import ArgumentParser, Namespace

from accounts.roles import Role
from seamplan.exits import Refused
from seamplan.startup import open_database


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="a new account, or one that needs a new password or token"
    )
    parser.add_argument("--role", choices=Role.values, help="needed for a new account")
    parser.add_argument("--token", action="store_true", help="print a new API token instead of a password")


def run(args: Namespace) -> int:
    open_database()
    from django.core.exceptions import ValidationError
    from django.db import transaction

    from accounts import people
    from accounts.models import Token, User

    with transaction.atomic():
        user = User.objects.filter(username=User.normalize_username(args.name)).first()
        if user is None and not args.role:
            raise Refused(f"There is no account named {args.name!r}. To make one, add --role.")
        try:
            note = "Made" if user is None else "Updated"
            user = user or people.add(args.name, args.role)
        except ValidationError as error:
            raise Refused(f"{args.name!r}: {' '.join(error.messages)}") from error
        user.role, user.is_active = args.role or user.role, True
        user.save()
        secret = Token.issue(user) if args.token else people.new_password(user)
    kind = "API token" if args.token else "password"
    print(
        f"{note} the account {user} with the role {user.role}. Its new {kind}, shown only now:",
        file=sys.stderr,
    )
    print(secret)
    return 0
