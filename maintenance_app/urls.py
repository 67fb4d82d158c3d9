from django.conf import settings
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from maintenance_app.core.access import Role, requires

API_APPS = ["plant", "history", "imports", "analysis", "workbench", "planning", "risk", "overview"]

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", requires(Role.VIEWER)(SpectacularSwaggerSplitView.as_view(url_name="api:schema")), name="docs"),
    *(path("", include(f"maintenance_app.{name}.api")) for name in API_APPS),
]

urlpatterns = [
    path("api/v1/", include((api, "api"))),
    *(path("", include(f"maintenance_app.{name}.urls")) for name in settings.WEAROUT_APPS),
]
