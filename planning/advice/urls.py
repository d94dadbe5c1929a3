from django.urls import path

from planning.advice.views import offer, what_if, why

app_name = "advice"
urlpatterns = [
    path("offer/", offer.page, name="index"),
    path("doubts/", why.data_doubts, name="doubts"),
    path("plans/<int:pk>/why/", why.findings, name="why"),
    path("plans/<int:pk>/bottlenecks/", why.bottlenecks_page, name="bottlenecks"),
    path("plans/<int:pk>/what-if/", what_if.page, name="what_if"),
]
