"""Property tests draw the same examples on every run. `--hypothesis-profile=explore` draws many new ones."""

from hypothesis import HealthCheck, settings

_unhurried = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow, HealthCheck.data_too_large])
settings.register_profile("seeded", _unhurried, derandomize=True, database=None)
settings.register_profile("explore", _unhurried, derandomize=False, max_examples=2000)
settings.load_profile("seeded")
