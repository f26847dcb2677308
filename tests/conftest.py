from hypothesis import HealthCheck, settings

# Seeded and untimed: a property test gives the same verdict on a busy machine.
settings.register_profile(
    "lateless", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("lateless")

pytest_plugins = ["tests.support.command", "tests.support.service"]
