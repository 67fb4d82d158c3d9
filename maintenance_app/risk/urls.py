from django.urls import path

from maintenance_app.risk.views import results, rows, studies

app_name = "risk"
urlpatterns = [
    path("risk/", studies.index, name="index"),
    path("risk/scales/", studies.scales, name="scales"),
    path("risk/new/<slug:kind>/", studies.edit, name="new"),
    path("risk/<int:pk>/", studies.study, name="study"),
    path("risk/<int:pk>/results/", results.results, name="results"),
    path("risk/<int:pk>/edit/", studies.edit, name="edit"),
    path("risk/<int:pk>/delete/", studies.delete, name="delete"),
    path("risk/<int:pk>/draft/", studies.draft, name="draft"),
    path("risk/<int:pk>/import/", studies.upload, name="import"),
    path("risk/<int:pk>/export/", studies.export, name="export"),
    path("risk/<int:study_id>/rows/new/", rows.edit, name="row_new"),
    path("risk/<int:study_id>/rows/<int:pk>/", rows.row, name="row"),
    path("risk/<int:study_id>/rows/<int:pk>/edit/", rows.edit, name="row_edit"),
    path("risk/<int:study_id>/rows/<int:pk>/set/", rows.set_cell, name="row_set"),
    path("risk/<int:study_id>/rows/<int:pk>/delete/", rows.delete, name="row_delete"),
    path("risk/<int:study_id>/rows/<int:pk>/plan/", rows.plan, name="row_plan"),
    path("assets/<int:pk>/risk/", studies.asset, name="asset"),
]
