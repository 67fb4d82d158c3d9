"""FMECA, hazards, fault trees, block diagrams and audits."""
