"""Loads an imported site, and finds its layers again for a dialog to open with."""

from __future__ import annotations

from functools import partial

import qgis.utils
from qgis.core import (
    QgsProcessingContext,
    QgsProject,
    QgsProviderRegistry,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QThread, QTimer

from ..geo.site_layers import AREAS, DOORS, LAYERS, MOUNTS, ORIGIN_FIELD
from ..outputs.site.styles import STYLES
from ..parameters.layers import defined_crs
from .loading import Delivery, deliver_on_load

# By then QGIS has loaded the layers, and zoomed to the first of an empty project.
_ZOOM_DELAY_MS = 500
_MARGIN = 1.2


def load_site(addresses: dict[str, str], group: str, context: QgsProcessingContext) -> None:
    """`addresses` are by the names of the layers. QGIS adds them once the run is over."""
    ids = {}
    for name, address in addresses.items():
        layer = context.temporaryLayerStore().addMapLayer(QgsVectorLayer(address, name, "ogr"))
        # QGIS would complain that it cannot transform a GeoPackage's stand-in for no CRS.
        layer.setCrs(defined_crs(layer.crs()))
        details = QgsProcessingContext.LayerDetails(name, context.project(), name)
        details.forceName = True
        context.addLayerToLoadOnCompletion(layer.id(), details)
        ids[name] = layer.id()
    deliver_on_load(context, ids, STYLES, Delivery(group, [], {}, False))
    if qgis.utils.iface is not None:
        QTimer.singleShot(_ZOOM_DELAY_MS, partial(_show, ids))


def _show(ids: dict[str, str]) -> None:
    project, canvas = QgsProject.instance(), qgis.utils.iface.mapCanvas()
    layers = [project.mapLayer(ids.get(name, "")) for name in (AREAS, DOORS, MOUNTS)]
    extent = QgsRectangle()
    for layer in (each for each in layers if each is not None):
        if project.mapLayers().keys() <= set(ids.values()):
            # Or a new project would show a local site's metres as degrees.
            project.setCrs(layer.crs())
        own = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
        extent.combineExtentWith(own)
    if not extent.isEmpty():
        canvas.setExtent(extent.scaled(_MARGIN))
        canvas.refresh()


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
