"""The demo and the manual's commands do what the manual says."""

import csv
import re

import numpy as np
import pytest
from osgeo import gdal, ogr

from tools.checkout import ROOT
from tools.demo import BUDGET
from tools.manual import run_manual
from tools.scratch_profile import ScratchProfile

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("manual")
    return run_manual(root, ScratchProfile.with_checkout(root / "qgis"))


def cells(path):
    return gdal.Open(str(path)).ReadAsArray()


def features(path):
    source = ogr.Open(str(path))
    return list(source.GetLayer())


def percent_in(report):
    return float(re.search(r"<dd>([\d.]+)%", report.read_text("utf-8"))[1])


def test_the_demo_keeps_to_its_budget_and_leaves_a_plan_to_hand_over(demo):
    cameras = features(demo / "plan.gpkg")
    cost = sum(c["cost"] + 1.5 * c["run_m"] + 60 * (c["run_m"] > 90) for c in cameras)
    assert 0.9 * BUDGET < cost <= BUDGET
    assert not any(camera["private_m2"] for camera in cameras)
    assert gdal.Open(str(demo / "plan.png")).RasterXSize > 800
    assert percent_in(demo / "plan.html") > 95
    assert all((demo / f"plan.{kind}").stat().st_size for kind in ("tif", "pdf", "xlsx", "kmz"))


def test_the_guides_update_agrees_with_its_plan(demo):
    assert len(features(demo / "lookouts.gpkg")) == 3
    np.testing.assert_array_equal(cells(demo / "check.tif"), cells(demo / "lookouts.tif"))


def test_each_feature_of_the_drawing_is_seen_as_well_as_it_needs(demo):
    rows = list(csv.DictReader((demo / "depot.csv").read_text().splitlines()))
    assert [row["name"] for row in rows] == ["PARKING", "Gate 1", "Gate 2"]
    assert all(float(row["cover_pct"]) > 90 for row in rows)


def test_street_cameras_hang_on_walls_and_just_reach_the_target(demo):
    walls, houses = features(demo / "walls.gpkg"), features(demo / "buildings.gpkg")
    cameras = features(demo / "cameras.gpkg")
    for camera in cameras:
        # At most the centre of a diagonal neighbour of the wall's cell.
        assert min(camera.geometry().Distance(wall.geometry()) for wall in walls) < 1.5 * 2**0.5
        assert not any(camera.geometry().Within(house.geometry()) for house in houses)
        assert round(camera["range_m"]) == 53
    curve = list(csv.DictReader((demo / "cameras.csv").read_text().splitlines()))
    assert int(curve[-1]["sensors"]) == len(cameras) < 12
    assert float(curve[-2]["cover_pct"]) < 90 <= float(curve[-1]["cover_pct"])


def test_the_bill_adds_up_and_cameras_share_sites(demo):
    cameras = features(demo / "bought.gpkg")
    total = sum(camera["cost"] + camera["site_cost"] for camera in cameras)
    assert 3500 - 190 - 250 < total <= 3500
    assert len({camera["type"] for camera in cameras}) > 1
    assert any(camera["site_cost"] == 0 for camera in cameras)
    assert f"<th>€{total:,.0f}</th>" in (demo / "bill.html").read_text("utf-8")


def test_new_fire_towers_give_the_fixes_that_the_guide_states(demo):
    towers = features(demo / "network.gpkg")
    assert [bool(tower["existing"]) for tower in towers] == [True] * 3 + [False] * 4
    before, after = percent_in(demo / "today.html"), percent_in(demo / "network.html")
    assert round(before) == 16 and after == pytest.approx(47, abs=2)


def test_the_guides_repeaters_reach_the_forest_and_the_station(demo):
    links = features(demo / "mesh.gpkg")
    assert len(links) == len(features(demo / "repeaters.gpkg")) == pytest.approx(6, abs=1)
    assert all(link["margin_db"] >= 0 for link in links) and links[0]["to_id"] == -1
    assert percent_in(demo / "mesh.html") >= 80


def test_fire_cameras_reach_the_station_through_relays(demo):
    nodes, links = features(demo / "relayed.gpkg"), features(demo / "links.gpkg")
    assert any(node["relay"] for node in nodes) and len(links) == len(nodes)
    assert all(link["length_m"] <= 8000 and (link["clearance"] or 1) >= 0.6 for link in links)
    checked = features(demo / "checked_links.gpkg")
    assert [link["to_id"] for link in checked] == [link["to_id"] for link in links]
    assert percent_in(demo / "relayed.html") > 80


def test_the_example_model_puts_cameras_between_the_buildings(demo):
    cameras, houses = features(demo / "model_cameras.gpkg"), features(demo / "buildings.gpkg")
    assert len(cameras) == 8
    assert not any(c.geometry().Within(h.geometry()) for c in cameras for h in houses)
    seen = cells(demo / "model_overlap.tif") > 0
    assert seen[cells(demo / "importance.tif") == 1].mean() > 0.7
    assert cells(demo / "model_coverage.tif")[seen].min() >= 0.5


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (path or page.name)
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
    targets = re.search(r"\.PHONY:(.+)", (ROOT / "Makefile").read_text())[1].split()
    assert set(re.findall(r"(?:^|`)make (\w+)", text, re.MULTILINE)) <= set(targets)
