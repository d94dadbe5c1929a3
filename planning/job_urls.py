from django.urls import path

from planning.views import jobs

app_name = "jobs"
urlpatterns = [
    path("", jobs.job_list, name="list"),
    path("<int:job_id>/", jobs.detail, name="detail"),
    path("<int:job_id>/progress/", jobs.progress, name="progress"),
    path("<int:job_id>/cancel/", jobs.cancel, name="cancel"),
    path("<int:job_id>/retry/", jobs.retry, name="retry"),
]
