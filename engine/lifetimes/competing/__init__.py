"""Competing risks: the cumulative incidence of each cause. Aalen and Johansen (1978); Hjort (1990), section 5."""
