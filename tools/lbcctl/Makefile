# SPDX-License-Identifier: GPL-2.0

PROGRAM := lbcctl
PACKAGES := ncursesw
TIDY_SOURCES = $(OWN_SOURCES)

include ../common.mk
include ../lib/program.mk

SHARE := $(DESTDIR)$(PREFIX)/share

install: all
	install -D lbcctl $(DESTDIR)$(PREFIX)/bin/lbcctl

uninstall:
	$(RM) $(DESTDIR)$(PREFIX)/bin/lbcctl
