# SPDX-License-Identifier: GPL-2.0
"""User-Mode Linux, at the machine's own speed, with hosts that take no time.
"""
