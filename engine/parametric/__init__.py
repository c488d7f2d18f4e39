"""Bayes by reweighting the parametric bootstrap (Efron 2011, 2012)."""
