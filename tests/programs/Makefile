# SPDX-License-Identifier: GPL-2.0
# Programs that only the tests and the benchmark run in the guest.

PROGRAMS := nl-churn nl-fuzz nl-probe round-trip tcp-load

include ../../tools/common.mk
include ../../tools/vm/programs/rules.mk

$(BIN)/nl-churn: $(wildcard churn-*.c)

.PHONY: vm-programs

all: vm-programs

vm-programs:
	$(MAKE) -C $(SHARED)
