"""What serves only the page “Published results”."""
