"""Ground that should not be filmed."""

from __future__ import annotations

from ..translation import tr
from .declare import POLYGONS, Parameter, added, advanced, choice, features, flag, number

PRIVATE = "PRIVATE"
PRIVATE_RULE = "PRIVATE_RULE"
PRIVATE_OUTSIDE = "PRIVATE_OUTSIDE"
PRIVATE_DENSITY = "PRIVATE_DENSITY"
NAMES = PRIVATE, PRIVATE_RULE, PRIVATE_OUTSIDE, PRIVATE_DENSITY

MASK, AVOID = range(2)


def privacy() -> list[Parameter]:
    return advanced(
        features(
            PRIVATE,
            tr("Private ground"),
            tr("Polygons that should not be filmed, such as a neighbour's garden and house."),
            [POLYGONS],
        ),
        *added(
            choice(
                PRIVATE_RULE,
                tr("Private ground in a picture"),
                tr(
                    "Mask it: cameras may film it, and their sheets show the part to mask. Avoid "
                    "it: no new camera films any, which may take more cameras."
                ),
                [tr("Mask it"), tr("Avoid it")],
                MASK,
            ),
            flag(
                PRIVATE_OUTSIDE,
                tr("The polygons are my own land, and all else is private"),
                tr("Quicker than drawing every neighbour. What you watch is never private."),
                False,
            ),
            number(
                PRIVATE_DENSITY,
                tr("Detail that counts as filming (pixels a metre)"),
                tr("At 25 a person can be made out. What is shown in less detail is not filmed."),
                25,
                1,
                10_000,
            ),
        ),
    )
