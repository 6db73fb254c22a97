"""What the installer sets on one camera: its row of the schedule, and its blind foot."""

from __future__ import annotations

from ...geo.legend import shortened
from ...geo.result import Result
from ...translation import tr
from ..pictures.side_view import SideView
from ..schedule.tables import sensor_sheet

_MOST_LETTERS = 24
# More would leave the map no room.
_MOST_ROWS = 19


class Settings:
    def __init__(self, result: Result) -> None:
        # The heading has the names, and the price is not the installer's business.
        _, *columns = sensor_sheet(result).columns
        left_out = tr("Site"), tr("Type"), tr("Cost")
        self._columns = [each for each in columns if each.heading.split(" (")[0] not in left_out]

    def of(self, index: int, side: SideView) -> list[tuple[str, str]]:
        """`index` is the camera's place among the result's sensors."""
        kind, foot_m = side.sensor.kind, side.blind_foot_m
        rows = [(each.heading, each.text(index)) for each in self._columns]
        own = [
            (tr("VFOV (°)"), f"{kind.vfov_deg:.1f}" if kind.tilts else ""),
            (tr("Aimed for a height (m)"), f"{kind.target_height_m:g}"),
            (tr("Blind foot (m)"), "" if foot_m is None else f"{foot_m:.1f}"),
        ]
        rows = [row for row in rows if row[1]][: _MOST_ROWS - len(own)] + own
        return [(name, shortened(value, _MOST_LETTERS)) for name, value in rows if value]
