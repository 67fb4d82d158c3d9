import json

import pytest

from maintenance_app.analysis.refresh import BATCH
from tests.support.installation import Installation, long_log


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_processes_that_share_the_work_store_what_one_would(tmp_path, request, database):
    url = request.getfixturevalue("postgresql").new_database() if database == "postgresql" else ""
    count = BATCH + 20
    (tmp_path / "log.csv").write_text(long_log([f"A-{number}" for number in range(count)], 3 * count))
    stored = "SELECT asset_id, failures, reason, revision FROM analysis_analysis ORDER BY asset_id"
    with Installation(tmp_path, DATABASE_URL=url) as plant:
        plant.run("wearout", "migrate")
        plant.run("wearout", "import_history", "log.csv")
        summary = json.loads(plant.run("wearout", "analyse", "--json", "--processes", 2).stdout)
        shared = plant.sql(stored)
        plant.run("wearout", "analyse", "--all", "--processes", 1)
        assert summary == {"analysed": count, "failed": []}
        assert len(shared) == count
        assert plant.sql(stored) == shared
