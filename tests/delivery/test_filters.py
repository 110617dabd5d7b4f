import pytest

from seiswatch.delivery.filters import wants
from seiswatch.messages.message import Message
from tests.delivery.harness import REGIONS, alert, subscription

RIDGECREST = {"latitude": 35.62, "longitude": -117.67}
NOWHERE = {"latitude": None, "longitude": None}


@pytest.mark.parametrize(
    ("filters", "facts", "wanted"),
    [
        ({}, {}, True),
        ({}, {"detector": "etas", "verdict": "no skill shown"}, True),
        ({}, {"detector": "ensemble"}, True),
        ({}, {"detector": "dissimilarity"}, False),
        ({}, {"detector": "dissimilarity", "verdict": "no skill shown"}, False),
        ({}, {"detector": "dissimilarity", "verdict": "skilled"}, True),
        ({"detectors": "sequences"}, {"detector": "sequences", "verdict": "no skill shown"}, True),
        ({"detectors": ["sequences"]}, {"verdict": "skilled"}, False),
        ({"detectors": ["maps"]}, {"detector": "maps"}, True),
        ({"verdicts": ["skilled"]}, {}, False),
        ({"verdicts": ["too few outcomes"]}, {"detector": "bvalue"}, True),
        ({"regions": ["fiji"]}, {}, False),
        ({"regions": ["fiji"]}, {"nearby_regions": ["fiji"]}, True),
        ({"regions": ["fiji", "socal"]}, {}, True),
        ({"min_severity": "moderate"}, {}, True),
        ({"min_severity": "high"}, {}, False),
        ({"min_probability": 0.35}, {}, True),
        ({"min_probability": 0.36}, {}, False),
        ({"min_probability": 0.1}, {"detector": "bvalue", "verdict": "skilled", "probability": None}, False),
        ({"min_probability": 0.1, "detectors": ["bvalue"]}, {"detector": "bvalue", "probability": None}, True),
        ({"near": RIDGECREST | {"radius_km": 20}}, {}, True),
        ({"near": RIDGECREST | {"radius_km": 15}}, {}, False),
        (
            {"near": {"latitude": -18, "longitude": 179.9, "radius_km": 30}},
            {"latitude": -18, "longitude": -179.9},
            True,
        ),
        ({"near": RIDGECREST | {"radius_km": 1}}, NOWHERE, True),
        ({"near": RIDGECREST | {"radius_km": 1000}}, NOWHERE | {"region": "fiji"}, False),
        ({"near": {"latitude": -18, "longitude": -174.5, "radius_km": 60}}, NOWHERE | {"region": "fiji"}, True),
        ({"near": {"latitude": -18, "longitude": -174.5, "radius_km": 40}}, NOWHERE | {"region": "fiji"}, False),
    ],
)
def test_filters(filters, facts, wanted):
    body = alert(**facts)
    assert wants(subscription(type="cap", **filters), Message.from_json(body), REGIONS[body["region"]]) is wanted
