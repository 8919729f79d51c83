# SPDX-License-Identifier: GPL-2.0
"""The example that plots an incast."""

import subprocess
from xml.etree import ElementTree

import pytest

from image import TOP
from lbclab.report.recording import LAYOUT

GIVEN = ("time,port,voq_cells,vomq_cells,cb_cells,resequencer_cells,"
         "bytes_in,bytes_out,drops").split(",")
OTHERS = [name for name in LAYOUT.required if name not in GIVEN]
START = ["0,all,0,0,0,0,0,0,5", "0,0,0,0,0,0,0,0,0", "0,1,0,0,0,0,0,0,5"]
END = ["1,all,40,3,20,1,9090,7300,12", "1,0,0,0,0,0,9000,0,7",
       "1,1,40,3,20,1,90,7300,5"]
UNQUEUED = ["1,all,0,0,0,0,90,90,5", "1,0,0,0,0,0,90,0,0",
            "1,1,0,0,0,0,0,90,5"]


def recording(rows):
    return ",".join(GIVEN + OTHERS) + "\n" + "".join(
        row + ",0" * len(OTHERS) + "\n" for row in rows)


def plot(folder, text, *words):
    (folder / "run.csv").write_text(text)
    return subprocess.run(
        [TOP / "tools/examples/plot_incast.py", "run.csv", *words],
        cwd=folder, text=True, capture_output=True)


def test_each_recording_has_a_summary_and_a_column(tmp_path):
    (tmp_path / "calm.csv").write_text(recording(START + UNQUEUED))
    assert plot(tmp_path, recording(START + END), "calm.csv", "-o",
                "out.svg").stdout == (
        "run: 1 senders into port 1, at most 64 cells queued, "
        "7 frames dropped\n"
        "calm: 1 senders into port 1, at most 0 cells queued, "
        "0 frames dropped\n")
    _, *panels = ElementTree.parse(tmp_path / "out.svg").getroot()
    for panel, words in zip(panels, [
            "run · Port 1 · Cells waiting", "run · Into the switch",
            "queues: nothing was recorded", "calm · Into the switch"],
            strict=True):
        assert words in "".join(panel.itertext())


@pytest.mark.soak
def test_it_can_be_a_pdf(tmp_path):
    plot(tmp_path, recording(START + END), "--output", "out.pdf")
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("text, cause", [
    ("a,b\n1,2\n", "no column 'time'"),
    (recording(START + END)[:-9], "line 7: the file is cut off"),
    (recording(START), "no frame was delivered"),
], ids=["another file", "cut off", "idle"])
def test_a_bad_recording_is_refused(tmp_path, text, cause):
    done = plot(tmp_path, text)
    assert done.returncode == 1 and cause in done.stderr
    assert not (tmp_path / "incast.png").exists()
