"""The restricted master: columns, rows, duals, cuts and column generation. Private to rail-bnp."""
