"""For workers: the database's clock, and carrying on while the database cannot be reached."""

import datetime as dt
import logging
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, connection
from django.db.models.expressions import CombinedExpression
from django.db.models.functions import Now

logger = logging.getLogger(__name__)
DATABASE_AWAY = (OperationalError, InterfaceError)


def survive(step: Callable[[], object]) -> bool:
    """One turn of a loop that must outlive any fault. The next turn gets a new database connection."""
    try:
        step()
    except DATABASE_AWAY as error:
        logger.warning("The database is not answering: %s", " ".join(str(error).split()))
    except Exception:
        logger.exception("Unexpected fault")
    else:
        return True
    connection.close()
    return False


def ago(seconds: float) -> CombinedExpression:
    """By the database's clock, which all hosts share."""
    return Now() - dt.timedelta(seconds=seconds)
