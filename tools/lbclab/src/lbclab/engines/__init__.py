# SPDX-License-Identifier: GPL-2.0
"""Guests that run an experiment, and the kernels that they boot."""
