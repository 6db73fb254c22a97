"""Site drawings on flat ground, in metres east and north of the DEM's south-west corner."""

import json

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsGeometry

WEST, SOUTH = 500_000, 5_000_000


class Site:
    """The DEM is 120 m square, 100 m above the sea, and has cells of 1 m."""

    def __init__(self, run, make_raster, make_layer, folder):
        self._run, self._make_raster, self._make_layer = run, make_raster, make_layer
        self.folder, self.dem = folder, self.raster(np.full((120, 120), 100.0))

    def raster(self, heights, cell_m=1, name="dem.tif"):
        top = SOUTH + len(heights) * cell_m
        transform = (WEST, cell_m, 0, top, 0, -cell_m)
        return self._make_raster(np.asarray(heights, np.float32), name, transform)

    def layer(self, title, *shapes, **columns):
        moved = [QgsGeometry.fromWkt(shape) for shape in shapes]
        for geometry in moved:
            geometry.translate(WEST, SOUTH)
        if len({geometry.wkbType() for geometry in moved}) == 1:
            return self._make_layer([each.asWkt() for each in moved], title=title, **columns)
        # Only a file holds several kinds of geometry.
        features = [
            {
                "type": "Feature",
                "geometry": json.loads(geometry.asJson()),
                "properties": {name: values[index] for name, values in columns.items()},
            }
            for index, geometry in enumerate(moved)
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
        path = self.folder / f"{title}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
        return str(path)

    def masts(self, *places, **columns):
        """Sensors that look all round, unless they get an azimuth."""
        return self.layer("masts", *(f"Point ({x} {y})" for x, y in places), **columns)

    def cover(self, sensors, **changes):
        crisp = {"DEM": self.dem, "MEMBERSHIP": 1, "VERTICAL_FOV": 180, "SENSOR_HEIGHT": 4}
        output = {"OUTPUT_COVERAGE": self.folder / "coverage.tif"}
        return self._run("coverage", SENSORS=sensors, **{**crisp, **output, **changes})

    def optimize(self, name="optimize", **changes):
        quick = {"DEM": self.dem, "SENSOR_COUNT": 2, "SENSOR_HEIGHT": 4, "EFFORT": 0}
        return self._run(name, **{**quick, "OUTPUT_SENSORS": "memory:", **changes})

    @staticmethod
    def ring(west, south, east, north):
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        return "LineString ({})".format(", ".join(f"{x} {y}" for x, y in corners))

    def box(self, *edges):
        return self.ring(*edges).replace("LineString (", "Polygon ((") + ")"

    @staticmethod
    def places(outcome, name="OUTPUT_SENSORS"):
        points = [feature.geometry().asPoint() for feature in outcome.features(name)]
        return [(point.x() - WEST, point.y() - SOUTH) for point in points]

    @staticmethod
    def centres(outcome, name="OUTPUT_COVERAGE"):
        """The x and the y of each cell of a raster."""
        left, width, _, top, _, height = outcome.transform(name)
        rows, cols = np.indices(outcome.array(name).shape) + 0.5
        return left + cols * width - WEST, top + rows * height - SOUTH

    @staticmethod
    def value(outcome, x, y, name="OUTPUT_COVERAGE"):
        to_cells = gdal.InvGeoTransform(outcome.transform(name))
        col, row = gdal.ApplyGeoTransform(to_cells, x + WEST, y + SOUTH)
        return outcome.array(name)[int(row), int(col)]


@pytest.fixture
def site(run, make_raster, make_layer, tmp_path):
    return Site(run, make_raster, make_layer, tmp_path)
