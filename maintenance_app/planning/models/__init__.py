from maintenance_app.planning.models.orders import Forecast, WorkOrder
from maintenance_app.planning.models.people import Crew, Subscription
from maintenance_app.planning.models.plans import Plan
from maintenance_app.planning.models.stops import PlannedStop, Proposal

__all__ = ["Crew", "Forecast", "Plan", "PlannedStop", "Proposal", "Subscription", "WorkOrder"]
