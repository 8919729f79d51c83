# SPDX-License-Identifier: GPL-2.0
"""Text from the user's files, however it was saved."""

import codecs
import re
from pathlib import Path

from lbclab.errors import BadInput

MOST_FILE_BYTES = 16 << 20
UNDECODED = "\N{REPLACEMENT CHARACTER}"

MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def encoding_of(data: bytes) -> str:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if data[0:4:2] == b"\0\0" else "utf-8"


def read_text(path: Path) -> str:
    """A file with plain line ends. Bytes of a code page become UNDECODED."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_FILE_BYTES + 1)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_FILE_BYTES:
        raise BadInput(f"{path} is larger than the limit of "
                       f"{MOST_FILE_BYTES >> 20} MB")
    text = data.decode(encoding_of(data), errors="replace")
    text = re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    if "\0" in text:
        raise BadInput(f"{path} is not a text file; save it as plain text")
    return text
