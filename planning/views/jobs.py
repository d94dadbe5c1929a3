"""The jobs page, and one job's live progress."""

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from accounts.roles import Ability, needs
from planning import jobs
from planning.jobs import presence
from planning.models.job import Job


@needs(Ability.READ)
@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    state = request.GET.get("state", "")
    rows = Job.objects.select_related("user").defer("params", "result", "log")
    if state in Job.State.values:
        rows = rows.filter(state=state)
    workers = list(presence.alive().values_list("queue", flat=True))
    active = list(Job.objects.filter(state__in=Job.ACTIVE).values_list("queue", "state"))
    queues = [
        {
            "name": name,
            "workers": workers.count(name),
            "waiting": active.count((name, Job.State.QUEUED)),
            "running": active.count((name, Job.State.RUNNING)),
        }
        for name in settings.JOB_QUEUES
    ]
    page = Paginator(rows, 50).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "queues": queues,
        "unattended": jobs.unattended_queues(),
        "state": state,
        "states": Job.State.choices,
        "busy": bool(active),
    }
    return render(request, "jobs/list.html", context)


@needs(Ability.READ)
@require_safe
def detail(request: HttpRequest, job_id: int) -> HttpResponse:
    """Whoever comes to wait goes on to the result, even if it is already there. `?stay` is for the log."""
    job = get_object_or_404(Job, pk=job_id)
    stay, result_url = "stay" in request.GET, jobs.result_url(job)
    if result_url and not stay:
        return redirect(result_url)
    return render(request, "jobs/detail.html", {"job": job, "stay": stay, "result_url": result_url})


@needs(Ability.READ)
@require_safe
def progress(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=job_id)
    if not job.active:
        url = "" if "stay" in request.GET else jobs.result_url(job)
        return HttpResponseClientRedirect(url) if url else HttpResponseClientRefresh()
    context = {"job": job}
    if job.state == Job.State.QUEUED:
        ahead = Job.objects.filter(queue=job.queue, state=Job.State.QUEUED, pk__lt=job.pk).count()
        waiting = {"ahead": ahead, "unattended": job.queue in jobs.unattended_queues()}
        return render(request, "jobs/status.html", context | waiting)
    return render(request, "jobs/status.html", context)


@needs(Ability.GENERATE)
@require_POST
def cancel(request: HttpRequest, job_id: int) -> HttpResponse:
    return redirect(jobs.cancel(get_object_or_404(Job, pk=job_id)))


@needs(Ability.GENERATE)
@require_POST
def retry(request: HttpRequest, job_id: int) -> HttpResponse:
    return redirect(jobs.retry(get_object_or_404(Job, pk=job_id)))
