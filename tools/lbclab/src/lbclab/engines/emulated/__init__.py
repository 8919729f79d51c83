# SPDX-License-Identifier: GPL-2.0
"""Debian's kernel in QEMU, which counts instructions and dilates time."""
