"""QGIS 4 runs on Qt 6, where an enum's member is reached only through the enum's own name."""

import ast
import enum
import importlib
import pkgutil
from pathlib import Path

import pytest

import sensor_placement.processing_provider as provider_package

MODULES = [
    "sensor_placement.plugin",
    *(
        module.name
        for module in pkgutil.walk_packages(
            provider_package.__path__, f"{provider_package.__name__}."
        )
    ),
]
GONE_IN_QT6 = {"PyQt5", "exec_", "QRegExp", "QTextCodec", "QDesktopWidget", "toTime_t"}


def resolve(node, names):
    """What a dotted name stands for, or None."""
    if isinstance(node, ast.Attribute):
        return getattr(resolve(node.value, names), node.attr, None)
    return names.get(node.id) if isinstance(node, ast.Name) else None


def is_unscoped(node, names):
    owner, value = resolve(node.value, names), resolve(node, names)
    is_member = isinstance(value, enum.Enum) or type(type(value)).__name__ == "enumtype"
    # QGIS 4 keeps the field types of QVariant.
    if not is_member or not isinstance(owner, type) or owner.__name__ == "QVariant":
        return False
    return not isinstance(value, owner)


def qt5_spellings(source, names):
    found = []
    for node in ast.walk(ast.parse(source)):
        words = [getattr(node, part, None) or "" for part in ("id", "attr", "module", "name")]
        if any(word.split(".")[0] in GONE_IN_QT6 for word in words) or (
            isinstance(node, ast.Attribute) and is_unscoped(node, names)
        ):
            found.append(ast.unparse(node))
    return found


def test_the_plugin_has_no_qt5_spelling():
    modules = map(importlib.import_module, MODULES)
    found = {
        m.__name__: qt5_spellings(Path(m.__file__).read_text("utf-8"), vars(m)) for m in modules
    }
    assert {name: spellings for name, spellings in found.items() if spellings} == {}


@pytest.mark.parametrize(
    "line",
    [
        "Qt.AlignLeft",
        "QgsWkbTypes.Point",
        "QgsProcessing.TypeVectorPoint",
        "QgsProcessingParameterNumber.Double",
        "QgsProcessingParameterNumber.FlagAdvanced",
        "dialog.exec_()",
        "from PyQt5.QtCore import Qt",
        "from qgis.PyQt.QtCore import QRegExp",
    ],
)
def test_the_check_finds_what_it_should(line):
    names = vars(importlib.import_module("qgis.core")) | vars(
        importlib.import_module("qgis.PyQt.QtCore")
    )
    assert len(qt5_spellings(line, names)) == 1
