from django.urls import path

from planning.board import views as board
from planning.views import calendar, generate, history, lines, months, plans

app_name = "planning"

urlpatterns = [
    path("data/calendar/hours/", calendar.calendar, name="calendar"),
    path("plans/", plans.plan_list, name="list"),
    path("plans/generate/", generate.generate, name="generate"),
    path("plans/<int:pk>/board/", board.page, name="board"),
    path("plans/<int:pk>/board/strip/", board.strip, name="board_strip"),
    path("plans/<int:pk>/board/tray/", board.tray, name="board_tray"),
    path("plans/<int:pk>/board/takers/", board.takers, name="board_takers"),
    path("plans/<int:pk>/board/trial/", board.trial, name="board_trial"),
    path("plans/<int:pk>/board/change/", board.change, name="board_change"),
    path("plans/<int:pk>/months/", months.months, name="months"),
    path("plans/<int:pk>/months/cell/", months.cell, name="cell"),
    path("plans/<int:pk>/lines/", lines.lines, name="lines"),
    path("plans/<int:pk>/lines/run/", lines.run, name="run"),
    path("plans/<int:pk>/pins/", history.pins, name="pins"),
    path("plans/<int:pk>/history/", history.history, name="history"),
    path("plans/<int:pk>/approval/", history.approval, name="approval"),
    path("plans/<int:pk>/reopen/", history.reopen, name="reopen"),
    path("plans/<int:pk>/input/", plans.changed_input, name="input"),
    path("plans/<int:pk>/notices/", plans.notices, name="notices"),
    path("plans/<int:pk>/step/", plans.step, name="step"),
    path("plans/<int:pk>/regenerate/", plans.regenerate, name="regenerate"),
    path("plans/<int:pk>/copy/", plans.copy, name="copy"),
    path("plans/<int:pk>/rename/", plans.rename, name="rename"),
    path("plans/<int:pk>/delete/", plans.delete, name="delete"),
]
