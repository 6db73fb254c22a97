"""What a layer holds, whether QGIS read it or we did."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Iterable, Mapping, Sequence

from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry, QgsRectangle

from ...geo.field_types import new_field
from ...parameters.layers import VectorLayer

# Of a county's buildings, only those near the job are read.
_MOST_READ_WHOLE = 20_000


@dataclass(frozen=True)
class Contents:
    fields: QgsFields
    is_spatial: bool
    # None where they are to be fetched from the layer.
    features: list[QgsFeature] | None = None
    # Where each feature stands in its text file or sheet, by its id.
    row_numbers: Mapping[int, int] = field(default_factory=dict)
    # The fields that the user chose for x and y, when adding a text file to QGIS.
    coordinate_fields: tuple[str, ...] = ()
    # A drawing such as a KML file holds points, lines and polygons side by side.
    is_drawing: bool = False


def fetch(layer: VectorLayer, box: QgsRectangle | None = None) -> Iterable[QgsFeature]:
    """The features in use. Those outside `box` may be left out."""
    is_small = layer.only_ids is None and 0 <= layer.feature_count <= _MOST_READ_WHOLE
    if is_small and box is not None and not box.isNull():
        # A provider's own filter would hide those whose geometry is missing or damaged.
        return (each for each in fetch(layer) if _may_lie_in(box, each.geometry()))
    request = QgsFeatureRequest()
    if layer.only_ids is not None:
        request.setFilterFids(layer.only_ids)
    elif box is not None:
        request.setFilterRect(box)
    return layer.source.getFeatures(request)


def fields_of(kinds: Mapping[str, type], first: QgsFields | None = None) -> QgsFields:
    fields = QgsFields() if first is None else QgsFields(first)
    for name, kind in kinds.items():
        fields.append(new_field(name, kind))
    return fields


def feature_of(
    fields: QgsFields, feature_id: int, values: Sequence[Any], geometry: QgsGeometry | None = None
) -> QgsFeature:
    feature = QgsFeature(fields, feature_id)
    feature.setAttributes([*values, *[None] * fields.count()][: fields.count()])
    if geometry is not None:
        feature.setGeometry(geometry)
    return feature


def _may_lie_in(box: QgsRectangle, geometry: QgsGeometry) -> bool:
    return geometry.isEmpty() or geometry.boundingBoxIntersects(box)
