from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from maintenance_app.core.access import Role, requires


@requires(Role.VIEWER)
def dashboard(request: HttpRequest) -> HttpResponse:
    return render(request, "base.html", {"title": "Dashboard"})
