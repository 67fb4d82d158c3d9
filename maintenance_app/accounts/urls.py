from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from maintenance_app.accounts import services, views

app_name = "accounts"
sign_in = LoginView.as_view(
    template_name="accounts/login.html", extra_context={"needs_first_admin": services.needs_first_admin}
)
urlpatterns = [
    path("accounts/login/", sign_in, name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("accounts/setup/", views.setup, name="setup"),
]
