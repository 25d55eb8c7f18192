"""Large-neighbourhood search: take related orders out of a plan, put them back, and anneal. It proves nothing."""
