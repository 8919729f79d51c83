# SPDX-License-Identifier: GPL-2.0
"""Runs and sweeps, from the experiment's file to the results' folder."""
