"""Writes docs/algorithms.md from what the algorithms declare."""

from __future__ import annotations

import os
import tempfile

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
_INTRODUCTION = """# Algorithms

<!-- Written by `make docs` from the algorithms' own help. Edit that, not this page. -->

The algorithms are in the Processing Toolbox under **Sensor Placement**. The names in capitals
are for `qgis_process`, models and scripts, which give a choice by its number. Scripts get only
the outputs that they name. [Inputs](inputs.md) describes the data that is accepted, and the
fields of a sensor layer.
"""


def reference_page() -> str:
    """Needs a running QGIS that has the provider."""
    provider = QgsApplication.processingRegistry().providerById("sensorplacement")
    own = [
        each for each in provider.algorithms() if not isinstance(each, QgsProcessingModelAlgorithm)
    ]
    algorithms = sorted(own, key=lambda each: _ORDER.index(each.name()))
    titles = [algorithm.displayName() for algorithm in algorithms]
    contents = "".join(f"- [{title}](#{title.lower().replace(' ', '-')})\n" for title in titles)
    described: dict[str, str] = {}
    return "\n".join([_INTRODUCTION, contents, *(_section(a, described) for a in algorithms)])


def _section(algorithm: QgsProcessingAlgorithm, described: dict[str, str]) -> str:
    """`described` holds the rows of earlier sections, which are named but not repeated."""
    title = algorithm.displayName()
    blocks = [f"## {title}", f"`{algorithm.id()}`", *algorithm.shortHelpString().splitlines()]
    groups: dict[str, list[str]] = {"Parameter": [], "Advanced parameter": [], "Output": []}
    shared: dict[str, list[str]] = {}
    for parameter in algorithm.parameterDefinitions():
        row = _row(parameter)
        if described.setdefault(row, title) == title:
            groups[_group(parameter)].append(row)
        else:
            shared.setdefault(described[row], []).append(f"`{parameter.name()}`")
    for heading, rows in groups.items():
        if rows:
            head = f"| {heading} | In the dialog | Default | Meaning |\n|---|---|---|---|"
            blocks.append("\n".join([head, *rows]))
    blocks += [f'As in "{other}": {", ".join(names)}.' for other, names in shared.items()]

    results = [
        f"| `{output.name()}` | {output.description()} |"
        for output in algorithm.outputDefinitions()
        if algorithm.parameterDefinition(output.name()) is None
    ]
    if results:
        blocks.append("\n".join(["| Result | Meaning |\n|---|---|", *results]))
    return "\n\n".join(blocks) + "\n"


def _group(parameter: QgsProcessingParameterDefinition) -> str:
    if parameter.isDestination():
        return "Output"
    return "Advanced parameter" if parameter.flags() & parameter.Flag.FlagAdvanced else "Parameter"


def _row(parameter: QgsProcessingParameterDefinition) -> str:
    meaning = parameter.help()
    if isinstance(parameter, QgsProcessingParameterEnum):
        choices = (f"{number} {option}" for number, option in enumerate(parameter.options()))
        meaning += f" Choices: {', '.join(choices)}."
    cells = (f"`{parameter.name()}`", parameter.description(), _default(parameter), meaning)
    return f"| {' | '.join(cells)} |"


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
    return "not set" if parameter.flags() & parameter.Flag.FlagOptional else "required"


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
