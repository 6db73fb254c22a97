"""What a new user meets first: the sample site, the example model and the Help button."""

import re
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingUtils, QgsProject
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QUrl

from sensor_placement.processing_provider.algorithms.samplesite import _area


@pytest.mark.parametrize(("site", "layer"), [(0, "gates"), (1, "buildings"), (2, "mountains")])
def test_a_sample_site_is_written_and_loaded(run, tmp_path, feedback, site, layer):
    outcome = run("samplesite", SITE=site, OUTPUT_FOLDER=tmp_path / "sample")
    for address, details in outcome.context.layersToLoadOnCompletion().items():
        loaded = QgsProcessingUtils.mapLayerFromString(address, outcome.context)
        QgsProject.instance().addMapLayer(outcome.context.takeResultLayer(loaded.id()))
        details.postProcessor().postProcessLayer(loaded, outcome.context, feedback)
    group = QgsProject.instance().layerTreeRoot().findGroup("Sample site")
    assert layer in [each.name() for each in group.findLayers()]
    assert (tmp_path / "sample" / "prices.xlsx").is_file()


def test_the_legend_follows_the_colours_of_the_sample_site(make_layer):
    layer, changes = make_layer(["Polygon ((0 0, 1 0, 1 1, 0 0))"]), []
    layer.rendererChanged.connect(lambda: changes.append(layer.renderer().symbol().color().name()))
    _area("#dddddd").paint(layer)
    assert "#dddddd" in changes


def test_the_toolbox_lists_the_planners_first_and_names_every_group():
    toolbox = QgsProcessingToolboxProxyModel(None, QgsApplication.processingRegistry())
    rows = (toolbox.index(row, 0) for row in range(toolbox.rowCount()))
    own = next(each for each in rows if each.data() == "Sensor Placement")
    titles = [toolbox.index(row, 0, own).data() for row in range(toolbox.rowCount(own))]
    assert titles[0] == "Import a site drawing"
    assert all(title.startswith("Plan ") for title in titles[1:4]) and all(titles)


def test_the_sample_site_overwrites_nothing(run, refusal, tmp_path):
    (tmp_path / "buildings.gpkg").write_text("mine")
    assert "empty folder" in refusal(run, "samplesite", OUTPUT_FOLDER=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_help_opens_a_page_whose_links_and_pictures_are_there():
    registry = QgsApplication.processingRegistry()
    algorithms = registry.providerById("sensorplacement").algorithms()
    pages = {Path(QUrl(each.helpUrl()).toLocalFile()) for each in algorithms}
    assert len(pages) > 3 and all(map(Path.is_file, pages))
    for page in next(iter(pages)).parent.glob("*.html"):
        for link in re.findall(r'(?:href|src)="(?!https:)([^"]+)"', page.read_text("utf-8")):
            url = QUrl.fromLocalFile(str(page)).resolved(QUrl(link))
            content = Path(url.toLocalFile()).read_bytes()
            assert not url.fragment() or f'id="{url.fragment()}"'.encode() in content, (page, link)
