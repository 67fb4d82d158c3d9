"""Short ways to put advice before a plan."""

from maintenance_app.analysis.scopes import Scope
from maintenance_app.analysis.services import assumptions_of, save_decision
from tests.support.plant import run_jobs


def give_law(asset, scale, shape=3, component=None):
    assumptions = assumptions_of(Scope(asset.pk, component))
    assumptions.law, assumptions.shape, assumptions.scale = "weibull", shape, scale
    save_decision(assumptions, None)
    run_jobs()
