"""`/healthz`, for load balancers and monitors."""

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.roles import public
from planning import jobs
from seamplan.nightly import timetable


@public
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """503 only without the database. Without Redis or a worker the pages work and jobs wait: `degraded`."""
    try:
        missing = [f"worker:{queue}" for queue in jobs.unattended_queues()]
        failed = [task.name for task in timetable.in_trouble()]
    except Error:
        return JsonResponse({"status": "down", "missing": ["database"]}, status=503)
    if settings.REDIS_URL:
        from planning.jobs import broker

        missing += [] if broker.answers() else ["redis"]
    body = {"status": "degraded" if missing else "ok", "missing": missing}
    return JsonResponse(body | {"failed": failed} if failed else body)
