"""What the two reports hold, for the page and for its workbook."""
