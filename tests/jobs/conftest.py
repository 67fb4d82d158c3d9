import pytest

from maintenance_app.jobs import registry


@pytest.fixture
def declare(db):
    """`declare(function, every=…)` makes a task. The application's own are set aside meanwhile."""
    declared = registry.tasks()
    before = dict(declared)
    declared.clear()

    def declare_task(function, **when):
        function.__module__ = "sample.tasks"
        return registry.task(**when)(function)

    yield declare_task
    declared.clear()
    declared.update(before)
