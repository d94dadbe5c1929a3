"""The admin's page of nightly tasks, and the warning that leads there."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.http import require_http_methods

from accounts.roles import Ability, needs
from planning.views.access import signed_in
from seamplan.nightly import timetable
from seamplan.nightly.tasks import TASKS


@needs(Ability.ADMINISTER)
@require_http_methods(["GET", "HEAD", "POST"])
def nightly(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        task = next((task for task in TASKS if task.name == request.POST.get("task") and task.amount), None)
        if task is None:
            raise Http404
        task.start(signed_in(request))
        return redirect("nightly")
    statuses = timetable.statuses()
    context = {
        "statuses": statuses,
        "night": settings.NIGHT,
        "busy": any(status.job and status.job.active for status in statuses),
    }
    return render(request, "nightly/index.html", context)


def template_context(request: HttpRequest) -> dict[str, Any]:
    """Lazy, since only an admin's pages ask."""
    return {"nightly_trouble": SimpleLazyObject(timetable.in_trouble)}
