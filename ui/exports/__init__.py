"""What a visitor can take home, made from the record of a run."""
