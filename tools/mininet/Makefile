# SPDX-License-Identifier: GPL-2.0

DATA := lbc_mininet.py

include ../common.mk
include ../lib/data.mk
