from rest_framework.routers import SimpleRouter

from planning.api import chances, tables
from planning.api.jobs import JobViewSet
from planning.api.plans import ApprovedViewSet, PlanViewSet

router = SimpleRouter(use_regex_path=False)
router.register("plans", PlanViewSet, "plan")
router.register("approved", ApprovedViewSet, "approved")
router.register("jobs", JobViewSet, "job")
urlpatterns = [*router.urls, *tables.urlpatterns, *chances.urlpatterns]
