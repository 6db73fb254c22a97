"""How the run was set up, and how to repeat it."""

from __future__ import annotations

from ....geo.result import Result
from ....translation import tr
from ..markup import Html, element, settings_section


def section(result: Result) -> list[Html]:
    settings, command = result.record.settings, result.record.command
    repeat = [element("p", tr("To repeat the run:")), element("pre", command)] if command else []
    return [*settings_section(settings), *repeat]
