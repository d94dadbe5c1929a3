from django.urls import path

from planning.actuals.views import entry, position, progress, rates

app_name = "actuals"
urlpatterns = [
    path("actuals/", progress.index, name="index"),
    path("actuals/position/", position.position, name="position"),
    path("actuals/sewing/", progress.sewing, name="sewing"),
    path("actuals/orders/", progress.orders, name="orders"),
    path("actuals/output/", entry.output, name="output"),
    path("actuals/shipments/", entry.shipments, name="shipments"),
    path("actuals/replan/", progress.replan, name="replan"),
    path("actuals/carry/", progress.carry, name="carry"),
    path("actuals/rates/", rates.rates, name="rates"),
    path("actuals/rates/estimate/", rates.estimate, name="estimate"),
    path("actuals/rates/accept/", rates.accept, name="accept"),
    path("plans/<int:pk>/changes/", progress.changes, name="changes"),
]
