# SPDX-License-Identifier: GPL-2.0
"""The ways in which the lab fails. Their messages are for the user."""


class LabError(Exception):
    """The work cannot be done."""


class BadInput(LabError):
    """What the user wrote is at fault."""
