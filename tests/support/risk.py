"""Short ways to make risk studies."""

from maintenance_app.analysis.models import Assumptions
from maintenance_app.analysis.refresh import refresh
from maintenance_app.analysis.services import save_decision
from maintenance_app.plant.models import Asset
from maintenance_app.risk.models import Study
from maintenance_app.risk.services import save_row, save_study
from maintenance_app.risk.worksheets import WORKSHEETS


def make_study(kind, title="A study", **details):
    return save_study(Study(kind=kind, title=title, **details), None)


def add_row(study, **fields):
    return save_row(WORKSHEETS[study.kind].model(study=study, **fields), None)


def give_mean_life(asset, hours):
    """Enter a constant failure rate for the asset, and analyse it."""
    given = Assumptions.objects.filter(asset=asset).first() or Assumptions(asset=asset, law="exponential")
    given.scale = hours
    save_decision(given, None)
    refresh(Asset.objects.filter(pk=asset.pk))
