# SPDX-License-Identifier: GPL-2.0

SCRIPTS := plot_incast.py
DATA := lbc.conflist

include ../common.mk
include ../lib/data.mk
