"""The product's settings with a quick heartbeat, and a planning method that a test can steer."""

from seamplan.settings import *  # noqa: F403
from seamplan.settings import HOME

JOB_BEAT_SECONDS = 0.4
JOB_LOST_SECONDS = 600.0  # a slow machine loses no worker; `Generation` moves the clock on for dead ones
REDIS_PREFIX = f"{HOME.name}:"
PLANNING_METHODS = dict.fromkeys(("optimal", "ural4"), "tests.deployment.steered.solve")
