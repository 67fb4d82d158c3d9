from datetime import timedelta

from maintenance_app.jobs.registry import task
from maintenance_app.planning.generation import generate_orders
from maintenance_app.plant.services import ASSETS_CHANGED


@task(on=ASSETS_CHANGED, every=timedelta(minutes=5))
def generate() -> None:
    generate_orders()
