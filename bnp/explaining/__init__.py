"""Why an order was left out, what serving it would cost, and why an instance has no plan."""
