"""Says what a radio plan's figures rest on, and how far they may be out."""

from __future__ import annotations

from ...core.domain.radio import Surroundings
from ..outputs.base import Subject
from ..translation import tr

# An antenna from this height up clears open and suburban surroundings.
_LOW_ANTENNA_M = 10.0


def state_radio(subject: Subject) -> list[str]:
    """The frequency, the budget, the surroundings and the error to expect. Empty without radio."""
    study, deployment, model, log = subject
    links = deployment.gateways.links if deployment.gateways else None
    budgets = [(tr("Signal"), model.signal.mhz, model.signal.budget_db)] if model.signal else []
    if links and links.mhz and links.budget_db is not None:
        budgets.append((tr("Links"), links.mhz, links.budget_db))
    if not budgets:
        return []
    facts = [tr("{}: {:,g} MHz, with a budget of {:g} dB.").format(*each) for each in budgets]
    surroundings, cover = model.propagation.surroundings, study.land_cover
    words = (tr("none"), tr("open"), tr("suburban"), tr("town or forest"), tr("dense city"))
    usual = words[surroundings]
    if cover:
        usual = tr('by "{layer}", and else {usual}').format(layer=cover.name, usual=usual)
    facts.append(tr("Surroundings: {}.").format(usual))
    if survey := deployment.survey:
        message = tr(
            "Calibrated on {count:,} measured places: {offset:+.1f} dB on every loss, and a spread "
            "of {spread:.1f} dB. Expect an error of {error:.1f} dB."
        )
        figures = {"offset": survey.offset_db, "spread": survey.spread_db, "error": survey.error_db}
        facts.append(message.format(count=len(survey.points), **figures))
    elif cover or surroundings != Surroundings.NONE:
        facts.append(tr("Expect an error of about 10 dB at any one place, unless you measure."))
    elif _lowest_antenna_m(subject) < _LOW_ANTENNA_M:
        facts.append(tr("Expect 17 to 25 dB more loss than this plan allows for."))
        message = tr(
            "No surroundings are set, and an antenna is {height:g} m high. Links to one under "
            "{low:g} m were measured to lose 17 to 25 dB more than this plan allows for. Set "
            '"Surroundings" (SURROUNDINGS) to open, or to what stands round the antennas.'
        )
        log.warn(message.format(height=_lowest_antenna_m(subject), low=_LOW_ANTENNA_M))
    else:
        facts.append(tr("Trees and houses count only where the DEM shows them."))
    log.log(" ".join(facts))
    return facts


def _lowest_antenna_m(subject: Subject) -> float:
    deployment, targets = subject.deployment, subject.study.targets
    kinds = [each.kind for each in deployment.on_grid]
    heights_m = [kind.height_m for kind in kinds]
    if deployment.gateways and deployment.gateways.links.budget_db is not None:
        heights_m += [node.height_m for node in deployment.gateways.links.gateways]
    if subject.model.signal:
        usual_m = tuple(kind.target_height_m for kind in kinds if not kind.relay)
        own = {each.feature.viewing.heights_m for each in targets.all} if targets else {()}
        heights_m += [height_m for each in own for height_m in each or usual_m]
    return min(heights_m, default=_LOW_ANTENNA_M)
