# SPDX-License-Identifier: GPL-2.0
"""The user's files: text in, checked values out."""
