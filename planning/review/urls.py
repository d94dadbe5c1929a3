from django.urls import include, path

from planning.review.views import batches, charts, compare, plan, schedule, sheets, today

app_name = "review"

of_plan = [
    path("", plan.overview, name="overview"),
    path("orders/", schedule.orders, name="orders"),
    path("months/batch/", batches.batch, name="batch"),
    path("since/", today.since, name="since"),
    path("problems/", plan.problems, name="problems"),
    path("extras/", plan.extras, name="extras"),
    path("days/", plan.days, name="days"),
    path("days/weeks/", plan.weeks, name="weeks"),
    path("deliveries/", plan.deliveries, name="deliveries"),
    path("workbook/", plan.workbook, name="workbook"),
    path("charts/", charts.board, name="board"),
    path("charts/load/", charts.load, name="load"),
    path("charts/stock/", charts.stock, name="stock"),
    path("charts/milestones/", charts.milestones, name="milestones"),
    path("print/", sheets.months, name="print"),
    path("print/board/", sheets.wall_board, name="print_board"),
    path("print/week/", sheets.line_week, name="print_week"),
    path("print/cutting/", sheets.cutting, name="print_cutting"),
    path("print/materials/", sheets.materials, name="print_materials"),
    path("print/deliveries/", sheets.customer_status, name="print_deliveries"),
]

urlpatterns = [
    path("", today.home, name="home"),
    path("board/", today.board_in_hand, name="board_in_hand"),
    path("plans/compare/", compare.compare, name="compare"),
    path("plans/<int:pk>/", include(of_plan)),
]
