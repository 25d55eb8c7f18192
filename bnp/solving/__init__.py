"""What every method shares: options, the record of a run, its clock, and `solve` itself."""
