from django.urls import path

from maintenance_app.risk.api import calculate

urlpatterns = [
    path("calculate/system/", calculate.SystemView.as_view(), name="calculate_system"),
    path("calculate/fault-tree/", calculate.FaultTreeView.as_view(), name="calculate_fault_tree"),
]
