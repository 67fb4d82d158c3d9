from typing import Any

from django import template

from maintenance_app.analysis.models import Analysis
from maintenance_app.planning.adoption import drifted
from maintenance_app.planning.models import Plan
from maintenance_app.planning.tables import state_badge
from maintenance_app.planning.wording import rhythm

register = template.Library()
register.filter("rhythm", rhythm)
register.filter("state_badge", state_badge)


@register.simple_tag
def plan_following(analysis: Analysis) -> dict[str, Any]:
    """The plan adopted from this analysis's advice, if any, and whether the advice has `moved` since."""
    plans = Plan.objects.following(analysis.scope)
    plan = plans.first()
    return {"plan": plan, "moved": plan is not None and drifted(plans).exists()}
