# SPDX-License-Identifier: GPL-2.0
# Installs $(SCRIPTS) and $(DATA), which need no building, in share/lbc.

DATADIR := $(DESTDIR)$(PREFIX)/share/lbc

.PHONY: all install uninstall clean tidy

all clean tidy:
	@:

install:
	$(if $(SCRIPTS),install -D -m 755 -t "$(DATADIR)" $(SCRIPTS))
	$(if $(DATA),install -D -m 644 -t "$(DATADIR)" $(DATA))

uninstall:
	$(RM) $(foreach file,$(SCRIPTS) $(DATA),"$(DATADIR)/$(file)")
	[ ! -d "$(DATADIR)" ] || rmdir --ignore-fail-on-non-empty "$(DATADIR)"
