# SPDX-License-Identifier: GPL-2.0
"""lbclab as its users run it. It boots guests of its own."""

import pytest

pytest.register_assert_rewrite("laboratory")

from laboratory import Lab  # noqa: E402
from lbclab.api.run import load  # noqa: E402
from lbclab.readers.document import Document  # noqa: E402


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    yield lab
    lab.assert_nothing_is_left()


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("lab"))
    yield lab
    lab.assert_nothing_is_left()


@pytest.fixture
def read(tmp_path):
    """Loads an experiment, and keeps the notes on it in read.notes."""
    (tmp_path / "sizes.txt").write_text("1000 0\n10000 0.5\n1000000 1\n")

    def experiment(text, **changes):
        path = tmp_path / "test.toml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        document = Document.read(path).changed(changes)
        experiment.notes = document.notes
        return load(document)

    return experiment
