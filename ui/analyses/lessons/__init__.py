"""What serves only the page “Lessons”."""
