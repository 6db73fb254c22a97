"""What a killed run leaves is cleared by the next, and what a live one is writing is not."""

import subprocess
import sys

from sensor_placement.processing_provider.outputs.files.staging import StagedFile
from tools.checkout import ROOT

KILLED = """
import os, pathlib, sys
from tools.checkout import import_checkout
import_checkout()
from sensor_placement.processing_provider.outputs.files.staging import StagedFile
file = StagedFile(pathlib.Path(sys.argv[1]))
file.write_text("half")
os._exit(0)
"""


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_only_what_a_killed_run_left_is_cleared(tmp_path):
    (tmp_path / ".writing-notes").mkdir()
    live = StagedFile(tmp_path / "live.tif")
    before = names(tmp_path)
    subprocess.run([sys.executable, "-c", KILLED, tmp_path / "dead.tif"], cwd=ROOT, check=True)
    assert set(names(tmp_path)) > set(before)

    StagedFile(tmp_path / "next.tif").discard()
    assert names(tmp_path) == before
    live.discard()
    assert names(tmp_path) == [".writing-notes"]


def test_a_file_that_a_killed_run_had_moved_away_comes_back(tmp_path):
    (tmp_path / ".writing-0123abcd" / "replaced").mkdir(parents=True)
    (tmp_path / ".writing-0123abcd" / "replaced" / "plan.tif").write_text("earlier")
    StagedFile(tmp_path / "next.tif").discard()
    assert names(tmp_path) == ["plan.tif"]
