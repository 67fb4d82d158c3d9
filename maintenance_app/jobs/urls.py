from django.urls import path

from maintenance_app.jobs import views

app_name = "jobs"
urlpatterns = [
    path("healthz", views.healthz, name="health"),
    path("status/", views.status, name="status"),
    path("jobs/<int:pk>/retry/", views.retry, name="retry"),
    path("jobs/<int:pk>/progress/", views.progress, name="progress"),
]
