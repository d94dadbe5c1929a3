"""A stored plan as one file, for its page and the API alike."""

from django.utils.translation import gettext as _

from factory import left_out
from planning import export, plans
from planning.advice.jobs.why import problem_columns
from planning.models import StoredPlan


def plan_file(stored: StoredPlan, kind: str) -> bytes:
    """`kind` is zip or xlsx. Refuses outdated tables: in a file, nothing would show that they disagree."""
    if stored.outdated:
        raise plans.Refused(_("Edits have outdated some of this plan's tables. Bring it up to date first."))
    records, plan = stored.records(), stored.tables()
    more = export.order_sheets(records, plan, left_out.stored().values())
    write = export.plan_zip if kind == "zip" else export.plan_workbook
    advice = problem_columns(stored)
    return write(plan, stored.problems(), stored.summary, advice, records.settings.week_starts, more)
