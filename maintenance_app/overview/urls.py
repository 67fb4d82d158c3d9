from django.urls import path

from maintenance_app.overview import views

app_name = "overview"
urlpatterns = [path("", views.dashboard, name="dashboard")]
