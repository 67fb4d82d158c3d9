from django.urls import path

from maintenance_app.jobs import views

app_name = "jobs"
urlpatterns = [
    path("healthz", views.health, name="health"),
    path("jobs/<int:pk>/progress/", views.progress, name="progress"),
]
