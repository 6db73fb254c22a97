"""One row of a price list."""

from __future__ import annotations

from typing import NamedTuple

from ....core.domain.catalogue import Offer
from ...geo.baseline import TypeValues, type_values
from ...geo.deployment import Equipment
from ..sensors.adjustable import Adjustable


class Product(NamedTuple):
    name: str
    cost: float
    max_count: int | None
    optics: Adjustable
    equipment: Equipment

    def offers(self) -> list[Offer]:
        """One for each of its settings."""
        return [
            Offer(kind, self.name, self.cost, self.max_count, setting, height_share)
            for setting, (kind, height_share) in enumerate(self.optics.settings())
        ]

    def offer_at(self, hfov_deg: float | None, height_m: float | None = None) -> Offer:
        """Set as near to those as it can be."""
        return Offer(self.optics.nearest(hfov_deg, height_m), self.name, self.cost, self.max_count)

    def values_at(self, hfov_deg: float | None) -> TypeValues:
        return type_values(self.offer_at(hfov_deg), self.equipment)

    def equipment_at(self, hfov_deg: float) -> Equipment:
        return self.equipment._replace(focal_mm=self.optics.focal_at_mm(hfov_deg))
