"""Hazard schemes, survival curves and Cox regression (Hjort 1991, section 8; Kim and Lee 2003)."""
