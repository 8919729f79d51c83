# SPDX-License-Identifier: GPL-2.0
# Programs that the tests, the demo and the benchmark run in the guest.

include ../../tools/common.mk

BIN := $(TOP)/build/guest/bin
PROGRAMS := $(addprefix $(BIN)/,frames-send frames-recv nl-fuzz nl-probe)

all: $(PROGRAMS)

$(BIN)/nl-fuzz $(BIN)/nl-probe: nl.c $(TOP)/lbc_settings.c
$(BIN)/nl-%: LDLIBS += $(shell $(PKG_CONFIG) --libs libmnl)

$(BIN)/%: %.c $(wildcard *.h) $(TOP)/lbc_uapi.h
	@mkdir -p $(BIN)
	$(CC) $(TOOL_CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS)

tidy:
	clang-tidy --quiet *.c -- $(TOOL_CPPFLAGS) $(TOOL_CFLAGS)

.PHONY: all tidy
