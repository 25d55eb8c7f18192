"""Shortest routes of one resource class in one shift, on flat arrays. Private to rail-bnp."""
