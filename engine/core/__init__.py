"""What every method shares: Draws, intervals, notes, errors, the sampling loop and importance weights."""
