"""The problem and its answers as immutable, self-validating data."""
