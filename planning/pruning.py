"""Removes old history and jobs. Nothing of a plan that is or ever was approved is removed."""

import datetime as dt
from collections.abc import Mapping

from django.db import models, transaction
from django.utils.translation import gettext as _

from factory.store.links import chunks
from planning.models import Approval, Change, Job, StoredPlan

AT_ONCE = 200  # jobs in one transaction, so that other writers never wait long


def shorten_histories(before: dt.datetime) -> int:
    """A draft that nobody has changed since `before` keeps its present state, and can no longer be undone."""
    old = StoredPlan.objects.filter(changed_at__lt=before)
    long = old.annotate(steps=models.Count("changes")).filter(steps__gt=1, approvals=None)
    count = 0
    for pk in list(long.values_list("pk", flat=True)):
        with transaction.atomic():
            stored = old.defer(None).select_for_update().filter(pk=pk).first()
            if stored is None or stored.approvals.exists():
                continue
            stored.changes.all().delete()
            stored.changes.create(
                revision=stored.revision,
                action=Change.Action.MADE,
                text=_("Removed the earlier history of this old draft"),
                document=stored.document,
            )
            count += 1
    return count


def remove_untouched_drafts(names: Mapping[int, str]) -> int:
    """Those of these plans, by id, that nobody has renamed, edited, approved or made another plan from."""
    count = 0
    for pk, name in names.items():
        with transaction.atomic():
            stored = StoredPlan.objects.select_for_update().filter(pk=pk, name=name, revision=1).first()
            if stored and not (stored.approvals.exists() or StoredPlan.with_unfinished.filter(parent=pk)):
                stored.delete()
                count += 1
    return count


def remove_jobs(before: dt.datetime) -> int:
    """Those that ended before then. A job stays if it made a plan or a rate, or concerns an approved plan."""
    old = Job.objects.filter(finished__lt=before).exclude(state__in=Job.ACTIVE)
    StoredPlan.with_unfinished.filter(revision=0, job__in=old).delete()  # ids for plans that never came
    needed = set()
    for link in Job._meta.get_fields(include_hidden=True):
        if isinstance(link, models.ManyToOneRel) and link.on_delete is not models.CASCADE:
            needed |= set(link.field.model._base_manager.values_list(link.field.attname, flat=True))
    approved = set(Approval.objects.values_list("plan", flat=True))
    ids = [
        pk
        for pk, *plans in old.values_list("pk", "params__plan", "result__plan")
        if pk not in needed and not any(isinstance(plan, int) and plan in approved for plan in plans)
    ]
    for part in chunks(ids, AT_ONCE):
        old.filter(pk__in=part).delete()
    return len(ids)
