from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance_app.history.api.interventions import InterventionViewSet, PeriodViewSet, PhotoView
from maintenance_app.history.api.pareto import CalculatePareto, PlantPareto

router = SimpleRouter()
router.register("interventions", InterventionViewSet, "intervention")
router.register("observation-periods", PeriodViewSet, "period")
urlpatterns = [
    *router.urls,
    path("photos/<int:pk>/", PhotoView.as_view(), name="photo"),
    path("pareto/", PlantPareto.as_view(), name="pareto"),
    path("calculate/pareto/", CalculatePareto.as_view(), name="calculate-pareto"),
]
