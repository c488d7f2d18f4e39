"""Survival curves of one or more groups. Hjort (1991), section 8."""
