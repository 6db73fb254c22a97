"""The kinds of radio are those that the manual derives."""

from sensor_placement.core import Signal
from sensor_placement.processing_provider.parameters.radio_kinds import radio_kinds
from tools.checkout import ROOT


def test_the_manual_has_each_kind_and_its_budget():
    page, kinds = (ROOT / "docs" / "radio.md").read_text("utf-8"), radio_kinds()
    signals = [Signal(kind.mhz, kind.budget_db) for kind in kinds]
    assert " | ".join(kind.label for kind in kinds) in page
    assert " | ".join(f"−{-kind.sensitivity_dbm}" for kind in kinds) in page
    assert " | ".join(f"**{signal.budget_db:g}**" for signal in signals) in page
