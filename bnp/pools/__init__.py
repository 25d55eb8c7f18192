"""Solves that are done elsewhere: in processes on this machine, or on the workers of a Dask scheduler."""
