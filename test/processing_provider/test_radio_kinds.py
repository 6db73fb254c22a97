"""The kinds of radio are those that the manual derives."""

from sensor_placement.core import Signal
from sensor_placement.processing_provider.parameters.radio_kinds import radio_kinds
from tools.checkout import ROOT


def test_the_manual_has_each_kind_and_its_budget():
    lines = [
        line
        for page in (ROOT / "docs").glob("*.md")
        for line in page.read_text("utf-8").splitlines()
    ]
    for kind in radio_kinds():
        (row,) = (line for line in lines if line.startswith(f"| {kind.label} |"))
        budget_db = Signal(kind.mhz, kind.budget_db()).budget_db
        assert row.endswith(f"| −{-kind.sensitivity_dbm} | **{budget_db:g}** |")
