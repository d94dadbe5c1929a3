from django.urls import path

from planning.promising import views

app_name = "promising"
urlpatterns = [
    path("promise/", views.promise, name="index"),
    path("promise/<int:job_id>/", views.promise, name="answer"),
    path("proposals/<int:proposal_id>/apply/", views.apply, name="apply"),
    path("plans/<int:pk>/free/", views.free, name="free"),
    path("plans/<int:pk>/late/", views.late, name="late"),
    path("plans/<int:pk>/late/order/", views.order, name="order"),
]
