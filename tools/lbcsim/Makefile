# SPDX-License-Identifier: GPL-2.0
#
# O=DIR puts the objects and the program in DIR, for a second build with other
# flags.

include ../common.mk

O ?= .
LTO ?= -flto=auto
CLANG_TIDY ?= clang-tidy

FOLDERS := cli page measure traffic switch
SOURCES := $(wildcard *.c $(FOLDERS:=/*.c))
FABRIC := lbc_fabric.c $(TABLES) \
	$(filter-out %/trace.c,$(patsubst $(TOP)/%,%,$(wildcard $(TOP)/fabric/*.c)))
OBJECTS := $(patsubst %.c,$(O)/%.o,$(SOURCES) $(FABRIC))
SCRIPTS := $(addprefix page/,film.js words.js layout.js picture.js player.js)
FUZZ_TARGET := $(TOP)/tests/lbcsim/fuzz.c
READERS := $(addprefix $(O)/traffic/,text.o sheet.o trace.o labels.o matrix.o)

TOOL_CPPFLAGS += -iquote . -iquote $(O) -DLBC_MAX_PORTS=4096 \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags json-c))
# Fused multiply-adds would make a seed's output depend on the processor.
TOOL_CFLAGS += -pthread -ffp-contract=off
# As in the kernel: packing pairs of fields into vectors only slows the fabric.
TOOL_CFLAGS += -fno-tree-slp-vectorize
LIBS := $(shell $(PKG_CONFIG) --libs json-c) -lcsv -lm

PROGRAM := $(DESTDIR)$(PREFIX)/bin/lbcsim
MANUAL := $(DESTDIR)$(PREFIX)/share/man/man1/lbcsim.1
COMPLETION := $(DESTDIR)$(PREFIX)/share/bash-completion/completions/lbcsim
DATADIR := $(DESTDIR)$(PREFIX)/share/lbc
EXAMPLES := $(wildcard examples/*.csv)

.PHONY: all fuzzer install uninstall clean tidy

all: $(O)/lbcsim

$(O)/lbcsim: $(OBJECTS)
	$(CC) $(TOOL_CFLAGS) $(LTO) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) \
		$(LDLIBS)

# Needs clang, and -fsanitize=fuzzer-no-link in CFLAGS.
fuzzer: $(O)/fuzzer

$(O)/fuzzer: $(FUZZ_TARGET) $(READERS)
	$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) \
		-fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)

# -MD, as the stand-in headers count as system headers.
$(O)/%.o: %.c Makefile ../common.mk $(TOP)/VERSION
	@mkdir -p $(@D)
	$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(LTO) $(CFLAGS) \
		-MD -MP -c -o $@ $<

# The replay's page with its style and scripts inside, as the bytes of an array.
$(O)/replay.inc: page/replay.html page/replay.css $(SCRIPTS) Makefile
	@mkdir -p $(@D)
	sed -e '/^@STYLE@$$/r page/replay.css' \
		$(foreach script,$(SCRIPTS),-e '/^@SCRIPTS@$$/r $(script)') \
		-e '/^@[A-Z]*@$$/d' $< | od -An -v -tu1 | \
		sed 's/[0-9][0-9]*/&,/g' >$@

$(O)/page/page.o: $(O)/replay.inc

install: all
	install -D -m 755 $(O)/lbcsim "$(PROGRAM)"
	install -D -m 644 lbcsim.1 "$(MANUAL)"
	install -D -m 644 lbcsim.bash "$(COMPLETION)"
	install -D -m 644 -t "$(DATADIR)" $(EXAMPLES)

uninstall:
	$(RM) "$(PROGRAM)" "$(MANUAL)" "$(COMPLETION)" \
		$(foreach file,$(notdir $(EXAMPLES)),"$(DATADIR)/$(file)")
	[ ! -d "$(DATADIR)" ] || rmdir --ignore-fail-on-non-empty "$(DATADIR)"

clean:
	$(RM) $(O)/lbcsim $(O)/fuzzer $(O)/replay.inc $(OBJECTS) $(OBJECTS:.o=.d)

tidy: $(O)/replay.inc
	$(CLANG_TIDY) --quiet $(SOURCES) $(FUZZ_TARGET) -- \
		$(TOOL_CPPFLAGS) $(TOOL_CFLAGS)

-include $(OBJECTS:.o=.d)
