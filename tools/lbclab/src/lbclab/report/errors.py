# SPDX-License-Identifier: GPL-2.0
"""The one way in which making a report fails."""

from lbclab.errors import LabError


class ReportError(LabError):
    """Its text is for the user: it names the file and the cause."""
