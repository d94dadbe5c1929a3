from django.urls import include, path

from factory.views import filling, grids, holidays, lists, overview, rows, upload

app_name = "factory"
_data = [
    path("", overview.index, name="index"),
    path("setup/", overview.setup, name="setup"),
    path("settings/", overview.settings, name="settings"),
    path("funds/grid/", grids.funds, name="funds"),
    path("funds/fill/", filling.funds, name="fill_funds"),
    path("rates/grid/", grids.rates, name="rates"),
    path("holidays/fill/", holidays.fill, name="fill_holidays"),
    *upload.urlpatterns,
    path("<slug:name>/", lists.rows, name="list"),
    path("<slug:name>/add/", rows.edit, name="add"),
    path("<slug:name>/delete/", rows.delete, name="delete"),
    path("<slug:name>/<int:pk>/", rows.edit, name="edit"),
]
urlpatterns = [path("data/", include(_data))]
