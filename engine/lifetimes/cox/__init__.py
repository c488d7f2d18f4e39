"""Cox regression. Kim and Lee (2003); Hjort (1991), 8F."""
