from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance_app.planning.api import calculate, orders, plans

router = SimpleRouter()
router.register("plans", plans.PlanViewSet, "plan")
router.register("work-orders", orders.WorkOrderViewSet, "work_order")
urlpatterns = [
    path("calculate/due-dates/", calculate.DueDatesView.as_view(), name="calculate_due_dates"),
    *router.urls,
]
