"""The cells that lines touch, and the windows that follow them."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle

from sensor_placement.core.domain.window import Window
from sensor_placement.processing_provider.reading.cells.patches import windows_along
from sensor_placement.processing_provider.reading.cells.shapes import Shapes


def lines(most, parts):
    """Many of their vertices are on the sides and corners of cells."""
    number = st.integers(0, most * parts).map(lambda each: each / parts)
    vertices = st.lists(st.tuples(number, number), min_size=2, max_size=4, unique=True)
    return vertices.map(lambda xy: QgsGeometry.fromPolylineXY([QgsPointXY(*at) for at in xy]))


@given(line=lines(9, 4))
def test_a_line_takes_each_cell_that_it_enters_and_none_that_it_misses(line):
    mask = Shapes([line]).mask(Window(0, 0, 10, 10))
    for (row, col), is_taken in np.ndenumerate(mask):
        cell = QgsRectangle(col, row, col + 1, row + 1)
        meets = line.intersects(QgsGeometry.fromRect(cell.buffered(1e-6 if is_taken else -1e-6)))
        assert meets == is_taken


@given(line=lines(1500, 1))
def test_the_windows_along_a_line_hold_each_of_its_cells_once(line):
    whole, shapes = Window(0, 0, 1501, 1501), Shapes([line])
    windows = list(windows_along(line, whole))
    assert sum(np.count_nonzero(shapes.mask(each)) for each in windows) == shapes.mask(whole).sum()
    assert len(windows) <= 4 + 3 * line.length() / 256
