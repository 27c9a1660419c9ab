from hypothesis import settings

from fairdraw.runtime.jit import start_compiling

# Else which tests ran interpreted would depend on their order. Those of `jit` cover both ways.
start_compiling()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
