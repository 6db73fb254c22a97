"""Finds the layers of an imported site in the project, for a dialog to open with."""

from __future__ import annotations

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ..geo.site_layers import LAYERS, ORIGIN_FIELD


def loaded_site() -> dict[str, list[str]]:
    """The ids of its layers, by their names in the file. Of several, the topmost that shows."""
    application = QCoreApplication.instance()
    # A model makes its steps in a thread of its own, which must not touch the project.
    if application is None or QThread.currentThread() != application.thread():
        return {}
    entries = QgsProject.instance().layerTreeRoot().findLayers()
    sites: dict[str, dict[str, list[str]]] = {}
    for layer in (entry.layer() for entry in sorted(entries, key=lambda e: not e.isVisible())):
        if isinstance(layer, QgsVectorLayer) and layer.fields().lookupField(ORIGIN_FIELD) >= 0:
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
            if parts.get("layerName") in LAYERS and layer.featureCount():
                site = sites.setdefault(parts["path"], {})
                site.setdefault(parts["layerName"], []).append(layer.id())
    return next(iter(sites.values()), {})
