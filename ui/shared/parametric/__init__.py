"""What the three pages on the reweighted parametric bootstrap share."""
