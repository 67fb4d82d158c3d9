from django.urls import path

from maintenance_app.plant.views import assets, meters, settings

app_name = "plant"
urlpatterns = [
    path("assets/", assets.assets, name="assets"),
    path("assets/new/", assets.edit_asset, name="asset_new"),
    path("assets/<int:pk>/details/", assets.asset, name="asset"),
    path("assets/<int:pk>/edit/", assets.edit_asset, name="asset_edit"),
    path("assets/<int:pk>/delete/", assets.delete_asset, name="asset_delete"),
    path("assets/<int:asset_id>/parts/new/", assets.edit_part, name="part_new"),
    path("parts/<int:pk>/edit/", assets.edit_part, name="part_edit"),
    path("parts/<int:pk>/delete/", assets.delete_part, name="part_delete"),
    path("classes/", assets.classes, name="classes"),
    path("classes/new/", assets.edit_class, name="class_new"),
    path("classes/<int:pk>/edit/", assets.edit_class, name="class_edit"),
    path("classes/<int:pk>/delete/", assets.delete_class, name="class_delete"),
    path("suggest/<slug:what>/", assets.suggest, name="suggest"),
    path("assets/<int:asset_id>/meters/new/", meters.edit_meter, name="meter_new"),
    path("meters/<int:pk>/", meters.meter, name="meter"),
    path("meters/<int:pk>/edit/", meters.edit_meter, name="meter_edit"),
    path("meters/<int:pk>/delete/", meters.delete_meter, name="meter_delete"),
    path("meters/<int:meter_id>/readings/new/", meters.edit_reading, name="reading_new"),
    path("readings/<int:pk>/edit/", meters.edit_reading, name="reading_edit"),
    path("readings/<int:pk>/delete/", meters.delete_reading, name="reading_delete"),
    path("settings/", settings.site, name="site"),
    path("settings/costs/", settings.defaults, name="defaults"),
]
