"""What serves only the page “Counts and model choice”."""
