from django.urls import path

from maintenance_app.core import views

app_name = "core"
urlpatterns = [
    path("changes/", views.changes, name="changes"),
    path("glossary/", views.glossary_page, name="glossary"),
    path("glossary/terms/", views.glossary_terms, name="terms"),
]
