from collections.abc import Callable, Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from factory.downloads import wants_workbook, workbook_response
from factory.listing import Table
from planning.review.work import Work
from planning.views.access import plan_or_404


def work_or_404(pk: int) -> Work:
    return Work(plan_or_404(pk))


def show(
    request: HttpRequest, work: Work, name: str, download: Callable[[], Sequence[Table]], /, **context: Any
) -> HttpResponse:
    """One of a plan's pages, or the workbook of its tables. A page that is one table has a `hint`."""
    if wants_workbook(request):
        return workbook_response(f"{work.stored} {name}", *download())
    page = "listing" if "hint" in context else name
    return render(request, f"review/{page}.html", {"plan": work.stored, "work": work, **context})
