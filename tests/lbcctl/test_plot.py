# SPDX-License-Identifier: GPL-2.0
"""The example that plots an incast."""

import subprocess

import pytest

from image import TOP

HEADER = ("time,port,voq_cells,vomq_cells,cb_cells,resequencer_cells,"
          "frames_in,bytes_in,bytes_out,frames_queued,drops\n")
START = "0,0,0,0,0,0,0,0,0,0,0\n0,1,0,0,0,0,0,0,0,0,5\n"
END = "1,0,0,0,0,0,90,9000,0,10,7\n1,1,40,3,20,1,9,90,7300,0,5\n"


def plot(folder, text):
    (folder / "run.csv").write_text(text)
    return subprocess.run([TOP / "tools/examples/plot_incast.py", "run.csv"],
                          cwd=folder, text=True, capture_output=True)


def test_the_summary_is_of_the_busiest_output(tmp_path):
    assert plot(tmp_path, HEADER + START + END).stdout == (
        "run: 1 senders into port 1, at most 64 cells queued, "
        "7 frames dropped\n")


@pytest.mark.parametrize("text, cause", [
    ("a,b\n1,2\n", "no column 'port'"),
    (HEADER + START + END[:-9], "line 5 lacks a number"),
    (HEADER + START, "no frame was delivered"),
])
def test_a_bad_recording_is_refused(tmp_path, text, cause):
    done = plot(tmp_path, text)
    assert done.returncode == 1 and cause in done.stderr
    assert not (tmp_path / "incast.png").exists()
