"""Writes docs/algorithms.md from what the algorithms declare."""

from __future__ import annotations

import os
import tempfile
from typing import NamedTuple

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
)

from .checkout import ROOT, import_checkout

PAGE = ROOT / "docs" / "algorithms.md"
_ORDER = (
    "importsite",
    "plancameras",
    "plantowers",
    "planradio",
    "update",
    "optimize",
    "coverage",
    "bestsites",
    "obstacles",
    "compare",
    "savecatalogue",
    "samplesite",
    "installdependencies",
)
# It has most of the parameters, so the other algorithms are described by how they differ from it.
_GENERAL = "optimize"
_INTRODUCTION = """# Algorithms

<!-- Written by `make docs` from the algorithms' own help. Edit that, not this page. -->

The names in capitals are for `qgis_process`, models and scripts, which give a choice by its number
and get only the outputs that they name. Each is described once: under
[Parameters](#parameters), [Outputs](#outputs) or [Results](#results), or else with the first
algorithm that has it. An empty cell means the same as there. A star marks what is under
**Advanced**.
"""
_HEAD = "| Name | In the dialog | Default | Meaning |\n|---|---|---|---|"


class Row(NamedTuple):
    label: str
    default: str
    meaning: str


def reference_page() -> str:
    """Needs a running QGIS that has the provider."""
    provider = QgsApplication.processingRegistry().providerById("sensorplacement")
    own = {
        each.name(): each
        for each in provider.algorithms()
        if not isinstance(each, QgsProcessingModelAlgorithm)
    }
    general = own[_GENERAL]
    usual = _rows(general)
    blocks = [_INTRODUCTION.strip()]
    for name in sorted(own, key=_ORDER.index):
        blocks += _section(own[name], general, usual)
    for heading, is_output in ("Parameters", False), ("Outputs", True):
        lines = [
            _line(general, name, row)
            for name, row in _rows(general).items()
            if general.parameterDefinition(name).isDestination() == is_output
        ]
        blocks += [f"## {heading}", "\n".join([_HEAD, *lines])]
    results = {name: label for each in own.values() for name, label in _results(each).items()}
    blocks += ["## Results", "\n".join(f"- `{name}`: {results[name]}" for name in sorted(results))]
    return "\n\n".join(blocks) + "\n"


def _section(
    algorithm: QgsProcessingAlgorithm, general: QgsProcessingAlgorithm, usual: dict[str, Row]
) -> list[str]:
    """`usual` has the first description of each parameter, and gains those that are new."""
    title, help_text = algorithm.displayName(), " ".join(algorithm.shortHelpString().splitlines())
    blocks = [f"## {title}", f"`{algorithm.id()}`: {help_text}"]
    if algorithm is general:
        return [*blocks, "It takes all the [parameters](#parameters) and [outputs](#outputs)."]
    lines, rows, shared = [], _rows(algorithm), []
    for name, row in rows.items():
        if name not in usual:
            lines.append(_line(algorithm, name, usual.setdefault(name, row)))
        elif row != usual[name]:
            cells = ("" if cell == same else cell for cell, same in zip(row, usual[name]))
            lines.append(_line(algorithm, name, Row(*cells)))
        else:
            shared.append(name)
    if lines:
        blocks.append("\n".join([_HEAD, *lines]))
    of_general = _rows(general)
    lacking = [name for name in of_general if name not in rows]
    if len(lacking) < len(shared):
        further = _named([name for name in shared if name not in of_general])
        also = f"{further}, and " if further else ""
        blocks.append(f"Also {also}those of `{_GENERAL}` but {_named(lacking)}.")
    elif shared:
        blocks.append(f"Also {_named(shared)}.")
    return blocks


def _named(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _rows(algorithm: QgsProcessingAlgorithm) -> dict[str, Row]:
    """Of the parameters that its dialog shows."""
    return {
        each.name(): Row(each.description(), _default(each), _meaning(each))
        for each in algorithm.parameterDefinitions()
        if not each.flags() & each.Flag.FlagHidden
    }


def _results(algorithm: QgsProcessingAlgorithm) -> dict[str, str]:
    return {
        each.name(): each.description()
        for each in algorithm.outputDefinitions()
        if algorithm.parameterDefinition(each.name()) is None
    }


def _line(algorithm: QgsProcessingAlgorithm, name: str, row: Row) -> str:
    parameter = algorithm.parameterDefinition(name)
    star = "\\*" if parameter.flags() & parameter.Flag.FlagAdvanced else ""
    return f"| `{name}`{star} | {' | '.join(row)} |"


def _meaning(parameter: QgsProcessingParameterDefinition) -> str:
    if not isinstance(parameter, QgsProcessingParameterEnum):
        return parameter.help()
    choices = (f"{number} {option}" for number, option in enumerate(parameter.options()))
    return f"{parameter.help()} Choices: {'; '.join(choices)}."


def _default(parameter: QgsProcessingParameterDefinition) -> str:
    if parameter.isDestination():
        return "temporary" if parameter.createByDefault() else "skipped"
    value = parameter.defaultValue()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (int, float)):
        return f"{value:g}"
    if isinstance(value, list):
        return ",".join(map(str, value))
    return "none" if parameter.flags() & parameter.Flag.FlagOptional else "required"


def main() -> None:
    import_checkout()
    from sensor_placement.plugin import SensorPlacementPlugin

    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as profile:
        application = QgsApplication([], False, profile)
        application.initQgis()
        plugin = SensorPlacementPlugin()
        plugin.initProcessing()
        PAGE.write_text(reference_page(), encoding="utf-8")
        plugin.unload()
        application.exitQgis()
    print(f"Wrote {PAGE.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
