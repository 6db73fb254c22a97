"""The parameters of the client's drawing."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from ..translation import tr
from .declare import Parameter, added, advanced, choice, explained

TITLE = "TITLE"
AUTHOR = "AUTHOR"
PAPER_SIZE = "PAPER_SIZE"
BACKGROUND = "BACKGROUND"
NAMES = (TITLE, AUTHOR, PAPER_SIZE, BACKGROUND)
# In the order of the choices: the width and the height in millimetres, on its side.
PAPERS_MM = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594)}


def presentation(default_paper: int | None = 0) -> list[Parameter]:
    """Without a default, a parameter that is not set leaves the value that a plan has."""
    title = QgsProcessingParameterString(TITLE, tr("Title of the drawing"))
    author = QgsProcessingParameterString(AUTHOR, tr("Drawn by"))
    background = QgsProcessingParameterMultipleLayers(
        BACKGROUND, tr("Layers to draw under the plan"), QgsProcessing.SourceType.TypeMapLayer
    )
    return advanced(
        *added(
            explained(title, tr("For the title block, such as the site or the client.")),
            explained(author, tr("Your name or your firm's, for the title block.")),
            choice(
                PAPER_SIZE,
                tr("Paper of the drawing"),
                tr("The map gets the largest round scale at which it fits."),
                list(PAPERS_MM),
                default_paper,
            ),
            explained(
                background,
                tr(
                    "Your own drawing, a photograph or a base map, the first on top. Layers of the "
                    "project keep their styles. They change no figure."
                ),
            ),
        )
    )
