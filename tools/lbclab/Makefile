# SPDX-License-Identifier: GPL-2.0

include ../common.mk

LABDIR := $(DESTDIR)$(PREFIX)/lib/lbc/lab
BINARY := $(DESTDIR)$(PREFIX)/bin/lbclab
MANUAL := $(DESTDIR)$(PREFIX)/share/man/man1/lbclab.1
COMPLETION := $(DESTDIR)$(PREFIX)/share/bash-completion/completions/lbclab
# Where Debian's Python looks, under /usr and under /usr/local.
PYTHON_LIB = $(if $(filter /usr,$(PREFIX)),python3,$(notdir $(realpath /usr/bin/python3)))
PACKAGES := $(DESTDIR)$(PREFIX)/lib/$(PYTHON_LIB)/dist-packages
EXAMPLES := $(DESTDIR)$(PREFIX)/share/lbc/lab

TOOL_CPPFLAGS += $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags json-c))
KERNEL_CODE := $(addprefix guest/,dilate include native traffic)
OBJECTS := settings.o $(TABLES:.c=.o)

.PHONY: all guest install uninstall clean tidy

# The guests are x86-64. Elsewhere the lab only draws reports and plots.
GUEST := $(if $(filter x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),guest)

all: lbclab-settings $(GUEST)

guest:
	$(MAKE) -C guest/init

lbclab-settings: $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs json-c)

%.o: %.c $(TOP)/VERSION
	$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -MD -MP -c -o $@ $<

# The guest's kernel code goes as source, which lbclab builds for its kernels.
install: all
	install -D -m 755 -t "$(LABDIR)" lbclab lbclab-settings
	$(if $(GUEST),install -D -m 755 -t "$(LABDIR)/guest/init" guest/init/init)
	install -D -m 755 -t "$(LABDIR)/guest/commands" guest/commands/*.sh
	install -D -m 755 -t "$(LABDIR)/vm" vm/kbuild.sh vm/source.sh vm/stock-kernel.sh
	install -D -m 644 -t "$(LABDIR)/vm" vm/cache.sh
	set -e; for file in $$(find src $(KERNEL_CODE) -type f ! -name '*.pyc'); do \
		install -D -m 644 "$$file" "$(LABDIR)/$$file"; done
	set -e; for file in VERSION tools/lib/row.c tools/lib/row.h \
		$$($(TOP)/scripts/module-files.sh); do \
		install -D -m 644 "$(TOP)/$$file" "$(LABDIR)/module/$$file"; done
	$(TOP)/scripts/commit.sh >"$(LABDIR)/commit"
	install -D -m 644 -t "$(EXAMPLES)" examples/*.toml examples/*.txt examples/*.c
	install -D -m 644 -t "$(EXAMPLES)/tutorial" examples/tutorial/*
	install -D -m 644 lbclab.1 "$(MANUAL)"
	install -D -m 644 lbclab.bash "$(COMPLETION)"
	install -d "$(DESTDIR)$(PREFIX)/bin"
	ln -sf ../lib/lbc/lab/lbclab "$(BINARY)"
	install -d "$(PACKAGES)"
	ln -sfn ../../lbc/lab/src/lbclab "$(PACKAGES)/lbclab"

uninstall:
	$(RM) -r "$(LABDIR)" "$(EXAMPLES)"
	$(RM) "$(BINARY)" "$(MANUAL)" "$(COMPLETION)" "$(PACKAGES)/lbclab"
	for dir in "$(DESTDIR)$(PREFIX)/lib/lbc" "$(DESTDIR)$(PREFIX)/share/lbc"; do \
		[ ! -d "$$dir" ] || rmdir --ignore-fail-on-non-empty "$$dir"; done

tidy:
	clang-tidy --quiet settings.c -- $(TOOL_CPPFLAGS) $(TOOL_CFLAGS)
	$(MAKE) -C guest/init tidy

clean:
	$(RM) lbclab-settings *.o *.d
	$(MAKE) -C guest/init clean

-include $(OBJECTS:.o=.d)
