import os
import sys
from types import ModuleType

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["pytester", "tests.support.kafka.plugin", "tests.support.quick", "tests.support.sharing"]

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.engine.california")


@pytest.fixture(scope="session", autouse=True)
def _stores_that_do_not_wait_for_the_disk():
    """The benchmarks share the rig, and they do wait."""
    from tests.support.rig import Rig

    Rig.is_durable = False


@pytest.fixture
def own_modules(tmp_path, monkeypatch):
    """A folder for a user's modules, which are forgotten afterwards."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield tmp_path
    for name, module in [*sys.modules.items()]:
        if str(vars(module).get("__file__") if isinstance(module, ModuleType) else "").startswith(str(tmp_path)):
            del sys.modules[name]
