"""The first page after signing in, and the way from the top bar to the plan in hand."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.roles import Ability, can, needs
from factory import store
from factory.models import Order
from planning.models import Job
from planning.review.today import attention, due_soon, lines_on, newest_plan, plan_in_force, since_planning
from planning.review.views.page import work_or_404
from planning.review.work import Work

DUE_ROWS = 10


@needs(Ability.READ)
def home(request: HttpRequest) -> HttpResponse:
    today = store.today()
    if not (stored := plan_in_force(today) or newest_plan()):
        return _towards_a_plan(request)
    work = Work(stored)
    day = next((day for day in work.days if day >= today), None)
    due = due_soon(work, today)
    context = {
        "today": today,
        "plan": stored,
        "steps": attention(work, today),
        "making": Job.objects.filter(kind="generate", state__in=Job.ACTIVE),
        "day": day,
        "lines": day and lines_on(work, day),
        "due": replace(due, rows=due.rows[:DUE_ROWS]),
        "more_due": len(due.rows[DUE_ROWS:]),
    }
    return render(request, "review/today.html", context)


@needs(Ability.READ)
def since(request: HttpRequest, pk: int) -> HttpResponse:
    """`alone` means that the rest of the page has no warning. If this part has none, it says all is well."""
    context = {"steps": list(since_planning(work_or_404(pk))), "alone": "alone" in request.GET}
    return render(request, "review/parts/steps.html", context)


@needs(Ability.READ)
def board_in_hand(request: HttpRequest) -> HttpResponse:
    """Planners go on with the newest plan; everybody else works to the approved one."""
    in_force, newest = plan_in_force(store.today()), newest_plan()
    stored = (newest or in_force) if can(request.user, Ability.EDIT) else (in_force or newest)
    return redirect("review:board", stored.pk) if stored else _towards_a_plan(request)


def _towards_a_plan(request: HttpRequest) -> HttpResponse:
    if not (quarter := store.current_quarter()) or not Order.objects.exists():
        return redirect("factory:setup")
    route = "planning:generate" if can(request.user, Ability.GENERATE) else "planning:list"
    return redirect(f"{reverse(route)}?quarter={quarter}")
