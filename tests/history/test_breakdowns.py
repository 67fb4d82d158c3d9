import io

import pytest
import segno
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from maintenance_app.history.models import Intervention, Photo
from tests.support.plant import at, log

URL = "/interventions/breakdown/"
TYPED = {
    "asset": "P-1",
    "component": "Seal",
    "downtime_hours": "1.5",
    "ended_at": "2024-03-01T10:00",
    "submission": "s",
}


@pytest.fixture
def technician(client_as, asset):
    return client_as("technician")


def picture(size=(4000, 1000), orientation=1):
    file, exif = io.BytesIO(), Image.Exif()
    exif[0x0112] = orientation
    Image.new("RGB", size, "red").save(file, "JPEG", exif=exif)
    return SimpleUploadedFile("photo.jpg", file.getvalue())


def test_a_breakdown_asks_for_five_things_and_a_photo(technician):
    assert len(technician.get(URL).context["form"].visible_fields()) == 6
    technician.post(URL, TYPED)
    work = Intervention.objects.get()
    assert (work.kind, work.started_at, work.downtime_hours) == ("corrective", at("2024-03-01 08:30"), 1.5)


def test_a_duration_left_empty_stays_unknown(technician):
    technician.post(URL, TYPED | {"downtime_hours": ""})
    assert Intervention.objects.get().downtime_hours is None


def test_a_form_sent_twice_is_logged_once(technician):
    replies = [technician.post(URL, TYPED | {"photo": picture()}, headers={"X-Offline": "1"}) for _ in range(2)]
    assert [(reply.status_code, reply["Location"]) for reply in replies] == [
        (204, Intervention.objects.get().get_absolute_url())
    ] * 2
    assert Photo.objects.count() == 1


def test_an_entry_sent_after_signing_out_is_not_taken_for_sent(client, asset):
    assert client.post(URL, TYPED, headers={"X-Offline": "1"}).status_code == 401


def test_components_are_suggested_from_the_assets_past(technician, asset):
    for day, component in enumerate(["Seal", "Bearing", "Bearing"], 1):
        log(asset, f"2024-01-0{day}", component=component)
    assert technician.get(f"/assets/{asset.pk}/breakdown/").context["usual"] == ["Bearing", "Seal"]


def test_a_photo_is_turned_upright_shrunk_and_stripped(technician):
    technician.post(URL, TYPED | {"photo": picture(orientation=6)})
    served = Image.open(io.BytesIO(b"".join(technician.get(Photo.objects.get().get_absolute_url()).streaming_content)))
    assert (served.size, dict(served.getexif())) == ((400, 1600), {})


def test_a_file_that_is_no_picture_is_refused_and_the_rest_stays(technician):
    page = technician.post(URL, TYPED | {"photo": SimpleUploadedFile("x.jpg", b"<svg onload='x()'/>")})
    assert "not a JPEG, PNG or WebP" in page.text
    assert 'value="Seal"' in page.text
    assert not Intervention.objects.exists()


def test_the_api_takes_and_gives_photos(api, asset):
    work = log(asset, "2024-01-01")
    reply = api.post(f"/api/v1/interventions/{work.pk}/photos/", {"file": picture()}, format="multipart").json()
    assert api.get(reply["photos"][0])["Content-Type"] == "image/jpeg"


def test_a_label_holds_the_address_of_its_assets_form(web, asset, settings):
    settings.WEAROUT_URL = "https://wearout.example"
    code = segno.make_qr(f"https://wearout.example/assets/{asset.pk}/breakdown/", "m", mask=2)
    assert code.svg_inline(omitsize=True) in web.get("/assets/labels/").text
