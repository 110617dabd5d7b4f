from contextlib import ExitStack

import pytest

from tests.support.duty import Duty


@pytest.fixture
def duty(tmp_path):
    with ExitStack() as stack:
        yield lambda folder=tmp_path, **keys: stack.enter_context(Duty(folder, **keys))
