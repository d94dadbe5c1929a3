"""Stored plans for tests."""

from factory import store
from planning import plans
from planning.engine.check.checker import check
from planning.engine.method import Result
from planning.models import StoredPlan
from tests.builders import small_factory
from tests.planning.engine.editing.by_hand import plan_by_hand


def store_by_hand(user=None, factory=None, **options):
    """The small factory in the database, and the plan by hand of it."""
    store.save_factory(factory or small_factory())
    quarter = plans.current_quarter()
    result = Result(plan_by_hand(), check(quarter, plan_by_hand()), "optimal", 0.1, bound_hours=3000.0)
    return plans.store_result(quarter, result, user, **options)


def fresh(stored):
    return StoredPlan.objects.get(pk=stored.pk)
