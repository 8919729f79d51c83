# SPDX-License-Identifier: GPL-2.0
# What the Makefiles of the tools share.

TOP := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
VERSION := $(file <$(TOP)/VERSION)

PREFIX ?= /usr/local
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

# make lint and make test set WERROR=-Werror. The module's files are written
# for the kernel's aliasing rules.
TOOL_CPPFLAGS := -D_GNU_SOURCE -DLBC_VERSION='"$(VERSION)"' \
	-I$(TOP) -I$(TOP)/include -isystem $(TOP)/tools/include
TOOL_CFLAGS := -std=gnu11 -fno-strict-aliasing -Wall -Wextra $(WERROR)

# The module's tables of settings and counters, which every tool compiles.
TABLES := $(notdir $(wildcard $(TOP)/include/*.c))

vpath lbc_%.c $(TOP) $(TOP)/include
vpath fabric/%.c $(TOP)
