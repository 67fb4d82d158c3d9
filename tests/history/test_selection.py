from maintenance_app.history.selection import SelectionForm


def test_a_list_is_given_the_days_that_were_filled_in(asset):
    form = SelectionForm({"within": "P-1", "until": "2024-06-15"})
    asset.periods.all().delete()
    assert form.is_valid()
    assert form.query() == {"within": "P-1", "since": "2023-07-01", "until": "2024-06-15"}
    assert form.selection().query(asset) == "since=2023-07-01&until=2024-06-15&within=P-1"
