# SPDX-License-Identifier: GPL-2.0
# Builds $(PROGRAMS), each from one C file, into a folder on the guest's PATH.

BIN := $(TOP)/build/guest/bin
SHARED := $(TOP)/tools/vm/programs
TARGETS := $(addprefix $(BIN)/,$(PROGRAMS))

TOOL_CPPFLAGS += -iquote $(SHARED)

.PHONY: all tidy

all: $(TARGETS)

$(filter $(BIN)/nl-%,$(TARGETS)): $(SHARED)/nl.c $(TABLES:%=$(TOP)/include/%)
$(BIN)/nl-%: LDLIBS += $(shell $(PKG_CONFIG) --libs libmnl) -pthread
# Static programs start sooner under emulation.
$(filter-out $(BIN)/nl-%,$(TARGETS)): LDLIBS += -static

$(BIN)/%: %.c $(wildcard *.h $(SHARED)/*.h $(TOP)/include/*.h)
	@mkdir -p $(BIN)
	$(CC) $(TOOL_CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS)

tidy:
	clang-tidy --quiet *.c -- $(TOOL_CPPFLAGS) $(TOOL_CFLAGS)
