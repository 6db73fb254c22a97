"""Sensor Placement: where line-of-sight sensors should stand on terrain, and which way to face."""


def classFactory(iface: object) -> object:
    """QGIS's entry point. The import is late, so that `core` can be used without QGIS."""
    from .processing_provider.host.packages.old_numpy import supply_array_annotation

    supply_array_annotation()
    from .plugin import SensorPlacementPlugin

    return SensorPlacementPlugin(iface)
