"""The real method, with the mishaps that a test asks for by files named `<mishap>-<time limit>`."""

import os
import signal
import time

from django.conf import settings
from django.db.models.signals import post_save

from factory.synthetic import generate
from planning.engine.method import Options, Progress, Watch
from planning.engine.quarter import optimal
from planning.models import StoredPlan


def die(**_):
    os.kill(os.getpid(), signal.SIGKILL)


def solve(quarter, options, watch):
    def flag(mishap):
        return settings.HOME / f"{mishap}-{options.time_limit:.0f}"

    if flag("die").exists():
        die()
    if flag("hard").exists():
        hard = generate(size="limit", load=0.99).for_quarter()
        return optimal.solve(hard, Options(time_limit=options.time_limit, gap=0), watch)
    watch.report(Progress(f"held by {os.getpid()}", 0.1))
    while flag("hold").exists():
        time.sleep(0.02)
    result = optimal.solve(
        quarter, Options(), Watch()
    )  # deaf to cancelling, so even a late run tries to store
    if flag("die-storing").exists():
        flag("die-storing").unlink()
        post_save.connect(die, StoredPlan)
    return result
