"""Charts, built from results that are already binned or gridded."""
