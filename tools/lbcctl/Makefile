# SPDX-License-Identifier: GPL-2.0

PROGRAM := lbcctl
PACKAGES := ncursesw
TIDY_SOURCES = $(OWN_SOURCES)

include ../common.mk
include ../lib/program.mk

BINARY := $(DESTDIR)$(PREFIX)/bin/lbcctl
MANUALS := $(DESTDIR)$(PREFIX)/share/man
COMPLETION := $(DESTDIR)$(PREFIX)/share/bash-completion/completions/lbcctl

install: all
	install -D -m 755 lbcctl "$(BINARY)"
	install -D -m 644 lbcctl.8 "$(MANUALS)/man8/lbcctl.8"
	install -D -m 644 lbc.4 "$(MANUALS)/man4/lbc.4"
	install -D -m 644 lbcctl.bash "$(COMPLETION)"

uninstall:
	$(RM) "$(BINARY)" "$(MANUALS)/man8/lbcctl.8" "$(MANUALS)/man4/lbc.4" \
		"$(COMPLETION)"
