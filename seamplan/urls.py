from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from accounts.roles import public
from seamplan.health import healthz
from seamplan.nightly.views import nightly

handler400 = "factory.views.upload_limits.bad_request"

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("favicon.ico", public(RedirectView.as_view(url="/static/img/logo.svg")), name="icon"),
    path("admin/", admin.site.urls),
    path("api/", include("seamplan.api_urls")),
    path("accounts/", include("accounts.urls")),
    path("jobs/nightly/", nightly, name="nightly"),
    path("jobs/", include("planning.job_urls")),
    path("ural4/", include("ural4_sim.urls")),
    path("", include("factory.urls")),
    path("", include("planning.actuals.urls")),
    path("", include("planning.advice.urls")),
    path("", include("planning.promising.urls")),
    path("", include("planning.urls")),
    path("", include("planning.review.urls")),
]
