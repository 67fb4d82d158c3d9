from django.urls import path

from maintenance_app.imports import views
from maintenance_app.imports.quality import views as quality

app_name = "imports"
urlpatterns = [
    path("imports/", views.imports, name="list"),
    path("imports/template/", views.template, name="template"),
    path("imports/<int:pk>/", views.detail, name="detail"),
    path("imports/<int:pk>/mapping/", views.mapping, name="mapping"),
    *(path(f"imports/<int:pk>/{action}/", views.step, {"action": action}, name=action) for action in views.ACTIONS),
    path("imports/<int:pk>/discard/", views.discard, name="discard"),
    path("imports/<int:pk>/rejected/", views.rows, {"rejected_only": True}, name="rejected"),
    path("imports/<int:pk>/remarks/", views.rows, {"rejected_only": False}, name="remarks"),
    path("data-quality/", quality.quality, name="quality"),
    path("data-quality/merge/", quality.merge, name="merge"),
]
