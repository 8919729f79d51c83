# SPDX-License-Identifier: GPL-2.0

PROGRAM := lbc
TIDY_SOURCES = $(wildcard *.c)

include ../common.mk
include ../lib/program.mk

# Podman looks here under both /usr and /usr/local.
CNIDIR ?= $(PREFIX)/lib/cni
MANUAL := $(DESTDIR)$(PREFIX)/share/man/man8/lbc-cni.8

install: all
	install -D -m 755 lbc "$(DESTDIR)$(CNIDIR)/lbc"
	install -D -m 644 lbc-cni.8 "$(MANUAL)"

uninstall:
	$(RM) "$(DESTDIR)$(CNIDIR)/lbc" "$(MANUAL)"
