"""The product's settings with short timings, and a planning method that a test can steer."""

from seamplan.settings import *  # noqa: F403
from seamplan.settings import HOME

JOB_BEAT_SECONDS = 0.4
JOB_LOST_SECONDS = 3.0
REDIS_PREFIX = f"{HOME.name}:"
PLANNING_METHODS = dict.fromkeys(("optimal", "ural4"), "tests.deployment.steered.solve")
