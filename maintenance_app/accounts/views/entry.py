from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare

from maintenance_app.accounts import services
from maintenance_app.accounts.forms import FirstAdminForm
from maintenance_app.core.access import Role
from maintenance_app.core.pages import bind


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    """Make the first administrator, from the address that `serve` prints."""
    if not services.needs_first_admin() or not constant_time_compare(
        request.GET.get("code", ""), services.setup_code()
    ):
        return redirect("accounts:login")
    form = bind(request, FirstAdminForm)
    if form.is_valid():
        form.instance.role = Role.ADMIN
        login(request, services.save_person(form.save(commit=False), None), "django.contrib.auth.backends.ModelBackend")
        return redirect("overview:dashboard")
    return render(request, "accounts/setup.html", {"form": form})
