"""What serves only the page “Several groups”."""
