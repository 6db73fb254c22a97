"""The main figures, and the warnings that qualify them."""

from __future__ import annotations

from .....core.domain.results import COVERED
from ....geo.bill import as_money, bill_of, total_of
from ....geo.crs import name_of
from ....geo.result import Result
from ....geo.words import words_for
from ....translation import tr
from ..markup import Html, element, key_figures, warnings_section
from ..quantities import area


def section(result: Result) -> list[Html]:
    source, *notes = notes_of(result)
    return [
        element("p", source),
        key_figures(figures_of(result)),
        *(element("p", note) for note in notes),
        *warnings_section(result.warnings),
    ]


def figures_of(result: Result) -> dict[str, str]:
    figures, words = result.figures, words_for(result.model)
    sensors = [each for each in result.deployment.sensors if not each.sensor.kind.relay]
    existing_count = sum(each.existing for each in sensors)
    new_count = len(sensors) - existing_count
    values = {
        tr("Coverage"): f"{figures.percent:.2f}%",
        **({tr("Lost to walls"): f"{result.walled_share:.0%}"} if result.walled_share else {}),
        tr("Area covered"): area(figures.covered_m2),
        tr("Area watched"): area(figures.watched_m2),
    }
    if existing_count:
        values[tr("{}, existing + new").format(words.sensors)] = f"{existing_count} + {new_count}"
    else:
        values[words.sensors] = str(new_count)
    if relay_count := len(result.deployment.sensors) - len(sensors):
        values[tr("Relays")] = str(relay_count)
    if bill := bill_of(result.deployment.sensors):
        values[tr("Cost")] = as_money(total_of(bill), result.deployment.currency)
    return values


def notes_of(result: Result) -> list[str]:
    """What the figures were worked out on, what they mean, and what was assumed."""
    meaning = tr(
        "Coverage is the mean {chance} over the watched area, weighted by importance. A place "
        "counts as covered where that is at least {least:.0%}."
    ).format(chance=words_for(result.model).chance, least=COVERED)
    source = tr("Terrain: {dem}. Coordinates: {crs}.").format(
        dem=result.dem_name, crs=name_of(result.grid.crs)
    )
    return [source, meaning, *result.radio_facts, *_target_height(result), *result.notes]


def _target_height(result: Result) -> list[str]:
    """Or a reader would take the coverage of smoke for that of the ground."""
    kinds = (each.sensor.kind for each in result.deployment.sensors)
    heights_m = sorted({kind.target_height_m for kind in kinds if not kind.relay})
    if not any(heights_m):
        return []
    ends = " – ".join(dict.fromkeys(f"{each:g}" for each in (heights_m[0], heights_m[-1])))
    message = tr("It is worked out for a point {} m above the ground.")
    if any(each.has_own_height for each in result.targets):
        message = tr("A target with no height of its own is {} m above the ground.")
    return [message.format(ends)]
