import pytest
from django.test import RequestFactory

from maintenance_app.wsgi import application


@pytest.mark.django_db(transaction=True)
def test_a_head_request_gets_its_headers_and_no_body():
    started = []
    body = application(RequestFactory().head("/healthz").environ, lambda *reply: started.extend(reply))
    status, headers = started
    assert (status, list(body)) == ("200 OK", [])
    assert int(dict(headers)["Content-Length"]) > 0
