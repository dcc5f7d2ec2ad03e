"""What is told of a run, as one document that the terminal, the page and the workbook render."""
