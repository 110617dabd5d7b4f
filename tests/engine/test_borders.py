"""Who is paged for an earthquake on or beyond a border."""

import pytest

from tests.engine.california import NORTH, NOW, SOUTH, plan, quake
from tests.support.rig import Rig


@pytest.mark.parametrize(
    ("regions", "latitude", "magnitude", "paged"),
    [
        ([SOUTH, NORTH], 37.0, 7.0, [("north", ["south"])]),
        ([SOUTH, NORTH], 36.99, 7.0, [("south", ["north"])]),
        ([SOUTH, NORTH], 36.5, 5.2, [("south", [])]),
        ([SOUTH], 37.018, 7.5, [("south", [])]),
        ([SOUTH], 37.6, 5.2, []),
        ([SOUTH | {"margin_km": 0}], 37.018, 7.5, []),
    ],
)
async def test_an_earthquake_pages_once_if_it_reaches_any_region(tmp_path, regions, latitude, magnitude, paged):
    with Rig(tmp_path, plan(*regions), NOW) as rig:
        await rig.feed(quake("main", magnitude, latitude=latitude))
        assert [(each["region"], each["nearby_regions"]) for each in await rig.sent()] == paged
