"""Files in; interventions, assets and meter readings out."""
