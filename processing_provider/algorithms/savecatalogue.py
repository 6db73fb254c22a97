"""A price list to start from."""

from __future__ import annotations

import csv
from typing import Any

from ..geo.fields import TYPE_FIELD
from ..outputs.files.columns import column
from ..outputs.files.destinations import Destinations
from ..outputs.files.table import Table
from ..parameters.costs import BUILT_IN_CATALOGUE
from ..parameters.declare import TABLE, features_output
from ..parameters.inputs import Inputs
from ..translation import tr
from .base import Algorithm
from .toolbox import Group

OUTPUT_CATALOGUE = "OUTPUT_CATALOGUE"


class SaveCatalogue(Algorithm):
    GROUP = Group.START

    def name(self) -> str:
        return "savecatalogue"

    def displayName(self) -> str:
        return tr("Save a price list to edit")

    def tags(self) -> list[str]:
        return tr("catalogue,catalog,price,cost,budget,camera,types,template").split(",")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the built-in price list of four generic cameras: dome, bullet, long lens and "
            "panoramic. Their costs are relative, and they are of no brand.\n"
            "Put in your own types and prices, in QGIS or a spreadsheet, and give the table to "
            '"Optimize sensor placement" with a budget. Empty cells come from that dialog.'
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        help_text = tr("A table with a row for each type. As .csv, it opens in a spreadsheet.")
        output = features_output(OUTPUT_CATALOGUE, tr("Price list"), help_text, TABLE, True)
        self.add_parameters([output])

    def execute(self, inputs: Inputs, destinations: Destinations) -> dict[str, Any]:
        with BUILT_IN_CATALOGUE.open(encoding="utf-8", newline="") as file:
            by_field = list(zip(*csv.reader(file)))
        columns = [
            column(name, str if name == TYPE_FIELD else float, [cell or None for cell in cells])
            for name, *cells in by_field
        ]
        destinations.write_table(OUTPUT_CATALOGUE, Table(columns))
        return {}
