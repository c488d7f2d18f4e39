"""The published results of the five papers, recomputed: one module a paper."""
