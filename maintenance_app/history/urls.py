from django.urls import path

from maintenance_app.history.views import breakdowns, interventions, pareto, periods

app_name = "history"
urlpatterns = [
    path("interventions/", interventions.interventions, name="interventions"),
    path("interventions/new/", interventions.edit, name="log"),
    path("interventions/breakdown/", breakdowns.log, name="breakdown"),
    path("assets/<int:pk>/breakdown/", breakdowns.log, name="asset_breakdown"),
    path("interventions/usual-components/", breakdowns.usual_components, name="usual_components"),
    path("assets/labels/", breakdowns.labels, name="labels"),
    path("photos/<int:pk>/", breakdowns.photo, name="photo"),
    path("pareto/", pareto.pareto, name="pareto"),
    path("interventions/deleted/", interventions.deleted, name="deleted"),
    path("interventions/<int:pk>/", interventions.intervention, name="intervention"),
    path("interventions/<int:pk>/edit/", interventions.edit, name="edit"),
    path("interventions/<int:pk>/delete/", interventions.delete, name="delete"),
    path("interventions/<int:pk>/restore/", interventions.restore, name="restore"),
    path("assets/<int:pk>/history/", interventions.asset_history, name="asset"),
    path("assets/<int:asset_id>/periods/new/", periods.edit, name="period_new"),
    path("assets/<int:asset_id>/periods/join/", periods.join, name="periods_join"),
    path("periods/<int:pk>/edit/", periods.edit, name="period_edit"),
    path("periods/<int:pk>/delete/", periods.delete, name="period_delete"),
]
