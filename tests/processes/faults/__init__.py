"""An app that makes a real worker stall or die at a chosen point."""
