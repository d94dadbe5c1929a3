from django.urls import path

from ural4_sim.views import machine, then_and_now

app_name = "ural4"
urlpatterns = [
    path("", then_and_now.compare, name="index"),
    path("queue/", machine.queue, name="queue"),
    path("program/", machine.program, name="program"),
    path("queue/<int:job_id>/", machine.job_page, name="job"),
]
