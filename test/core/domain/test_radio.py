"""Radio settings that cannot be meant are refused with the remedy."""

import math

import pytest

from sensor_placement.core import InputError
from sensor_placement.core.domain.radio import Links, Node, Signal

GATEWAYS = [Node(0, 0, 10)]


@pytest.mark.parametrize(
    ("mhz", "budget_db", "message"),
    [
        (2.4, 120, "from 30 to 6,000 MHz.*For 2.4 GHz, give 2400"),
        (868e6, 120, "For 868,000,000 Hz, give 868"),
        (60_000, 120, r"in that range, in MHz\.$"),
        (math.nan, 120, "from 30 to 6,000 MHz"),
        (868, -130, "sensitivity in dBm.*that is 134"),
        (868, 14, "power in dBm"),
        (868, math.inf, "not a loss"),
    ],
)
def test_slips_in_frequency_and_budget(mhz, budget_db, message):
    with pytest.raises(InputError, match=message):
        Signal(mhz, budget_db)
    with pytest.raises(InputError, match=message):
        Links(GATEWAYS, mhz=mhz, budget_db=budget_db)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gateways": []}, "no gateway"),
        ({"gateways": [(0, 0, -1)]}, "gateway's height"),
        ({"budget_db": 120}, "no frequency"),
        ({"range_m": 0}, "link range"),
        ({"max_hops": 0}, "hops"),
        ({"mhz": 5.8}, "give 5800"),
    ],
)
def test_links_that_cannot_work(settings, message):
    with pytest.raises(InputError, match=message):
        Links(**{"gateways": GATEWAYS, **settings})


def test_a_fresnel_zone_holds_for_microwaves():
    assert Links(GATEWAYS, mhz=24_000).mhz == 24_000
