from rest_framework.routers import SimpleRouter

from planning.api.jobs import JobViewSet

router = SimpleRouter(use_regex_path=False)
router.register("jobs", JobViewSet, "job")
urlpatterns = router.urls
