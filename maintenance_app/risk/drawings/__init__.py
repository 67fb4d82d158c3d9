"""Where each shape of a drawing goes. Templates turn these whole-number positions into SVG, and escape the text."""
