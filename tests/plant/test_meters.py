import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from maintenance_app.plant.models import Meter, Reading
from maintenance_app.plant.services import save_asset, save_for_asset
from maintenance_app.plant.usage import usage_of
from tests.support.plant import at, make_asset


@pytest.fixture
def meter(asset):
    return Meter.objects.create(asset=asset, name="Hours", hours_per_unit=1)


def read(meter, day, value, **details):
    save_for_asset(Reading(meter=meter, read_at=at(f"2024-01-{day:02}"), value=value, **details), None)


def totals(meter):
    return usage_of([meter.pk])[meter.pk].totals.tolist()


def test_the_total_goes_on_across_a_replacement(meter):
    read(meter, 1, 500)
    read(meter, 5, 580, restarts_at=10)
    read(meter, 9, 70)
    assert totals(meter) == [500, 580, 640]


def test_the_total_goes_on_across_a_rollover(meter):
    meter.rolls_over_at = 1000
    meter.save()
    read(meter, 1, 980)
    read(meter, 3, 15)
    assert totals(meter) == [980, 1015]


@pytest.mark.parametrize("rolls_over_at", [None, 1000])
@pytest.mark.parametrize(("day", "value"), [(9, 495), (2, 510)])
def test_a_reading_that_runs_backwards_is_refused(meter, rolls_over_at, day, value):
    meter.rolls_over_at = rolls_over_at
    read(meter, 5, 500)
    with pytest.raises(ValidationError, match="run backwards"):
        read(meter, day, value)


def test_in_imported_readings_a_deep_fall_is_a_reset_and_a_shallow_one_adds_nothing(meter):
    values = [500, 498, 540, 20]
    Reading.objects.bulk_create(
        Reading(meter=meter, read_at=at(f"2024-01-0{day}"), value=value) for day, value in enumerate(values, 1)
    )
    assert totals(meter) == [500, 500, 540, 560]


def test_an_assets_clock_must_be_its_own_meter(meter):
    other = make_asset("other")
    other.meter = meter
    with pytest.raises(ValidationError, match="this asset's meters"):
        save_asset(other, None)


def test_a_technician_adds_a_reading_on_the_page_or_by_the_api(client_as, api_as, meter):
    client_as("technician").post(f"/meters/{meter.pk}/readings/new/", {"value": 5, "read_at": "2024-01-01T08:00"})
    assert api_as("technician").post("/api/v1/readings/", {"meter": meter.pk, "value": 9}).status_code == 201
    assert totals(meter) == [5, 9]


def test_the_meter_that_gives_the_running_time_cannot_be_deleted(web, api, meter, asset):
    asset.meter = meter
    save_asset(asset, None)
    assert "cannot be deleted" in web.post(reverse("plant:meter_delete", args=[meter.pk]), follow=True).text
    assert api.delete(f"/api/v1/meters/{meter.pk}/").status_code == 409


def test_a_meter_cannot_take_its_readings_to_another_asset(api, meter):
    reply = api.patch(f"/api/v1/meters/{meter.pk}/", {"asset": make_asset("P-2").pk}, format="json")
    assert (reply.status_code, list(reply.json())) == (400, ["asset"])
