"""Branch-and-price: the search tree, its branching rules and its heuristics."""
