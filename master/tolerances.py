"""The numerical tolerances of branch-and-price. What counts as a proof is `PROOF_TOLERANCE`, of the model.

None of them can make a bound invalid: bounds are Lagrangian, computed from whatever duals the LP gives, and lowered
by `ROUNDING` times the size of their terms. Tolerances only decide how close a bound gets.
"""

LP_FEASIBILITY = 1e-8
LP_OPTIMALITY = 1e-7
LARGEST_LP_COST = 1e7
"""Costs are scaled down to this, since the LP's tolerances are absolute."""

PENALTY_RISE, MOST_PENALTY_RISES = 10, 8
"""A node that still pays the penalty, and is not pruned, is given up with the bound that it has."""

ZERO = 1e-6
"""A smaller value of a column counts as none, and a value this close to an integer as integral."""
ROUGH_ZERO = 0.01
"""In a rough solution, a smaller value counts as none."""
FLOW = 1e-9
"""Less spare capacity counts as none in a maximum flow."""
ROW_VIOLATION = 1e-4
"""A constraint's row is added if the solution breaks it by more."""
CUT_VIOLATION = 0.02
RANK1_VIOLATION = 0.05
"""These cuts slow pricing, so they must be worth more."""

REDUCED_COST = 1e-6
"""A column's reduced cost must be this far below 0 for pricing to find it."""
LEAST_DUAL = 0.1
"""As a share of that: a smaller dual, or reduced cost, is taken for 0."""
PRICING_LOSS = 2e-4
"""The most that a bound may lose, over all resources and shifts, to reduced costs that pricing passes over."""
ROUNDING = 1e-15
PRUNING = 0.002
"""A node is closed when it cannot beat the best plan by more than this. A proof allows 0.01."""
