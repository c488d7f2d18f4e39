"""What the tidying methods of Table work out."""
