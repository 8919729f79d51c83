# SPDX-License-Identifier: GPL-2.0

include ../common.mk

RULES := $(DESTDIR)$(PREFIX)/lib/udev/rules.d/85-lbc.rules

.PHONY: all install uninstall clean tidy

all clean tidy:
	@:

install:
	install -D -m 644 85-lbc.rules "$(RULES)"

uninstall:
	$(RM) "$(RULES)"
