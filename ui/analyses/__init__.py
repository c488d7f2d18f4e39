"""One folder for each page, with all that serves that page alone. They don't import each other."""
