"""Every write to plans and work orders."""

from maintenance_app.planning.services.orders import (
    Report,
    assign_order,
    close_order,
    reopen_order,
    report_fault,
    skip_order,
)
from maintenance_app.planning.services.plans import create_plan, delete_plan, issue_order, save_plan

__all__ = [
    "Report", "assign_order", "close_order", "create_plan", "delete_plan", "issue_order", "reopen_order",
    "report_fault", "save_plan", "skip_order",
]  # fmt: skip
