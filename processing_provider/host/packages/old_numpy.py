"""Lets the plugin load beside NumPy 1.20, which QGIS for macOS came with for years."""

from __future__ import annotations

import numpy as np


class _AnyArray:
    def __class_getitem__(cls, scalar: object) -> type:
        return np.ndarray


def supply_array_annotation() -> None:
    """Add `NDArray`, which came with NumPy 1.21. The plugin uses it in annotations alone."""
    try:
        from numpy import typing
    except ImportError:
        # Late, as the process that compiles the kernels has no QGIS.
        from ...translation import tr

        message = tr(
            "Sensor Placement needs NumPy 1.20 or later, and this QGIS has {version}. "
            "Install a newer QGIS."
        )
        raise ImportError(message.format(version=np.__version__)) from None
    vars(typing).setdefault("NDArray", _AnyArray)
