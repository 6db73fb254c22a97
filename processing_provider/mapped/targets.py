"""Features that are watched, and how well each is covered."""

from __future__ import annotations

from typing import NamedTuple

from ..translation import tr


class TargetName(NamedTuple):
    """`name` is the user's own, and may be empty. `label` is how messages call the feature."""

    layer: str
    feature_id: int
    name: str
    label: str

    def __str__(self) -> str:
        return tr('{label} of "{layer}"').format(label=self.label, layer=self.layer)
