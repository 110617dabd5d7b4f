import pytest

from tests.delivery.conftest import receiver as receiver
from tests.web.harness import serving


@pytest.fixture
async def api(tmp_path):
    async with serving(tmp_path, delivery={"allowed_networks": ["127.0.0.1"], "give_up_hours": 1e-9}) as running:
        yield running
