"""The addresses that a plan may hold: local files, with nothing that GDAL would run or fetch."""

from __future__ import annotations

import re

_PREFIX = re.compile(r'(/vsi(zip|gzip|tar)/|(GPKG|NETCDF|HDF5):"?)?')
_SUFFIX = re.compile(r'([/\\":][^|]*)?(\|(layername|layerid|geometrytype)=[^|]*)*')


def is_plain(prefix: str, path: str, suffix: str) -> bool:
    """Filters and open options are SQL, or can be."""
    return bool(_PREFIX.fullmatch(prefix) and _SUFFIX.fullmatch(suffix)) and "|" not in path
