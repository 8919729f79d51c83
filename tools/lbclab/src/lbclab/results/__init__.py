# SPDX-License-Identifier: GPL-2.0
"""What a run measured, its summary, its verdict and its folder."""
