"""Many solves at once, on local processes or a Dask cluster: comparisons of methods, and what-if studies."""
