from dataclasses import replace

import pytest

from seiswatch_detectors.adaptive import _tuning


@pytest.fixture
def short_training(monkeypatch):
    monkeypatch.setattr(_tuning, "INSTANT", replace(_tuning.INSTANT, steps=36, learning_rate=0.005))
    monkeypatch.setattr(_tuning, "PERIOD", replace(_tuning.PERIOD, steps=12, batch_targets=300))
