from maintenance_app.plant.models.assets import Asset, AssetClass, Part, still_in_service, subtree_ids
from maintenance_app.plant.models.costs import COST_FIELDS, INHERITED_FIELDS, PlantDefaults
from maintenance_app.plant.models.meters import Meter, Reading, validate_past
from maintenance_app.plant.models.names import Cause, Component, FailureMode, Name

__all__ = [
    "COST_FIELDS", "INHERITED_FIELDS", "Asset", "AssetClass", "Cause", "Component", "FailureMode", "Meter", "Name",
    "Part", "PlantDefaults", "Reading", "still_in_service", "subtree_ids", "validate_past",
]  # fmt: skip
