# SPDX-License-Identifier: GPL-2.0
# Programs that the tests, the demo and the benchmark run in the guest.

include ../../tools/common.mk

BIN := $(TOP)/build/guest/bin
PROGRAMS := $(addprefix $(BIN)/,frames-send frames-recv on nl-churn nl-fuzz \
	nl-hosts nl-probe nl-wait round-trip tcp-load)

all: $(PROGRAMS)

$(filter $(BIN)/nl-%,$(PROGRAMS)): nl.c $(TABLES:%=$(TOP)/include/%)
$(BIN)/nl-wait: softirqs.c
$(BIN)/nl-%: LDLIBS += $(shell $(PKG_CONFIG) --libs libmnl) -pthread
# Static programs start sooner under emulation.
$(filter-out $(BIN)/nl-%,$(PROGRAMS)): LDLIBS += -static

$(BIN)/%: %.c $(wildcard *.h) $(TOP)/include/lbc_uapi.h
	@mkdir -p $(BIN)
	$(CC) $(TOOL_CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS)

tidy:
	clang-tidy --quiet *.c -- $(TOOL_CPPFLAGS) $(TOOL_CFLAGS)

.PHONY: all tidy
