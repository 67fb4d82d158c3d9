import pytest

from maintenance_app.workbench import demo
from maintenance_app.workbench.models import Study
from tests.support.plant import person

TYPED = {"name": "Seals", "failures": "10,5\r\n20\r\n35", "law": "lognormal"}


def save(client, path="/workbench/studies/save/", **changes):
    return client.post(path, TYPED | changes)


def test_a_saved_study_opens_as_it_was_typed(web, client_as):
    page = client_as("viewer").get(save(web)["HX-Redirect"])
    assert page.context["form"]["failures"].value() == "10,5\n20\n35"
    assert page.context["headline"].startswith("Lognormal")


def test_only_an_engineer_saves_or_deletes(web, client_as):
    technician = client_as("technician")
    assert save(technician).status_code == 403
    url = save(web)["HX-Redirect"]
    assert technician.post(f"{url}delete/").status_code == 403
    web.post(f"{url}delete/")
    assert not Study.objects.exists()


def test_a_name_is_used_once(web):
    save(web)
    assert b"Another study has this name." in save(web).content


def test_saving_as_new_leaves_the_first_alone(web):
    url = save(web)["HX-Redirect"]
    save(web, f"{url}save/", name="Seals, Weibull", law="weibull", copy="1", version="1")
    assert [study.inputs["law"] for study in Study.objects.all()] == ["lognormal", "weibull"]


def test_one_edit_does_not_hide_another(web):
    url = save(web)["HX-Redirect"]
    save(web, f"{url}save/", law="gamma", version="1")
    assert b"Someone else changed" in save(web, f"{url}save/", law="normal", version="1").content
    assert Study.objects.get().inputs["law"] == "gamma"


def test_studies_are_listed_and_searched(web):
    save(web)
    save(web, name="<b>Belts</b>")
    page = web.get("/workbench/studies/?q=belt").content.decode()
    assert "&lt;b&gt;Belts" in page
    assert "Seals" not in page


def test_a_study_made_through_the_api_opens_on_its_page(api, web):
    made = api.post("/api/v1/studies/", {"name": "Fans", "inputs": {"failures": "4\n9\n7", "age": 3}}).json()
    assert made["author"] == "engineer"
    assert b"Life left at 3" in web.get(made["page"]).content
    assert api.patch(f"/api/v1/studies/{made['id']}/", {"notes": "Checked"}).json()["inputs"] == made["inputs"]


@pytest.mark.parametrize("inputs", [{"colour": "red"}, {"law": "cauchy"}, {"age": "old"}, {"failures": "\0"}, []])
def test_the_api_refuses_inputs_that_the_workbench_could_not_hold(api, inputs):
    reply = api.post("/api/v1/studies/", {"name": "Fans", "inputs": inputs})
    assert (reply.status_code, list(reply.json())) == (400, ["inputs"])


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("Dosing screw", "Service every 45.2 days."),
        ("Belt conveyor", "Replace at an age of 764 h."),
        ("Roller mill", "No planned work."),
        ("113A", "η = 4,915; γ = 2,435"),
        ("113B", "η = 5,552; γ = 2,970"),
        ("113C", "η = 6,298; γ = 3,407"),
        ("tanks", "Service every 60 months; overhaul every 120 months."),
        ("arithmetic", "Service every 1,460 days"),
        ("geometric", "Service every 2,390 days"),
    ],
)
def test_each_demo_study_shows_its_published_figure(web, name, figure):
    demo.fill(person("engineer"))
    page = web.get(Study.objects.get(name__contains=name).get_absolute_url())
    assert figure in page.context["headline"].replace("\xa0", " ")
