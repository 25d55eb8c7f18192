"""The words that the report shares with the work lists, the terminal and studies."""

from bnp.messages import phrase

STATUSES = {
    "optimal": phrase("optimal"),
    "feasible": phrase("feasible"),
    "infeasible": phrase("infeasible"),
    "unknown": phrase("unknown", context="status"),
}
TERMS = {
    "priority_served": phrase("Priority served"),
    "travel_cost": phrase("Travel cost"),
    "shift_cost": phrase("Cost of shifts"),
    "possession_cost": phrase("Cost of possessions"),
    "constraint_cost": phrase("Cost of constraints"),
    "delay_hours": phrase("Delay, in hours"),
    "urgent_hours": phrase("Delay, in hours times urgency"),
    "changes": phrase("Orders not as planned"),
}
