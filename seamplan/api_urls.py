from django.urls import include, path, re_path

from factory.api import pages

app_name = "api"
urlpatterns = [
    path("schema/", pages.schema, name="schema"),
    path("docs/", pages.docs, name="docs"),
    path("v1/", include("planning.api.urls")),
    path("v1/", include("planning.actuals.api")),
    path("v1/", include("planning.actuals.rates_api")),
    path("v1/", include("planning.advice.api")),
    path("v1/", include("planning.promising.api")),
    path("v1/", include("factory.api.urls")),
    path("v1/", include("ural4_sim.api")),
    re_path(r"^v\d", pages.unknown, name="unknown"),
]
