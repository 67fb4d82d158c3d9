"""Assets, classes, components, meters and cost settings."""
