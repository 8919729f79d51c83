# SPDX-License-Identifier: GPL-2.0

PROGRAM := init
TIDY_SOURCES = $(wildcard *.c)

include ../../../common.mk

TOOL_CPPFLAGS += -iquote ../include

include ../../../lib/program.mk
