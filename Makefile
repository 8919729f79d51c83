# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
DEPMOD ?= /sbin/depmod
PYTHON := /usr/bin/python3

# The kernel that make demo and make shell boot.
KERNEL ?= 6.12

# What make lab runs.
EXPERIMENT ?= tools/lbclab/examples/incast.toml

TEST_NEEDS := tools guest debug-kernel figures deb test lab emulator report pictures cross

TOOLS := $(dir $(wildcard tools/*/Makefile))
# The lab's guests are x86-64.
ifneq ($(filter-out x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
TOOLS := $(filter-out tools/lbclab/,$(TOOLS))
endif
RELEASE = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	$(KDIR)/include/generated/utsrelease.h 2>/dev/null || uname -r)
MODULE = $(DESTDIR)/lib/modules/$(or $(RELEASE),$(shell uname -r))/updates/lbc.ko

# $(call each-tool,TARGET)
each-tool = $(foreach tool,$(TOOLS),$(MAKE) -C $(tool) PREFIX=$(PREFIX) $(1) &&) true
run-depmod = $(if $(DESTDIR),,$(DEPMOD) -a $(RELEASE))

MAKEFLAGS += --no-print-directory

.PHONY: all modules tools install install-module install-tools uninstall deb \
	lab demo shell vm-tools guest-tools test soak lint bench bench-host figures clean help

all: modules tools ## Build the module and the tools

modules: ## Build lbc.ko for the running kernel, or for KDIR=
	@test -f $(KDIR)/Makefile || { echo "No kernel headers in $(KDIR):" \
		"install linux-headers-$$(uname -r), or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

tools: ## Build the tools and the engines' plugins
	+@$(call each-tool,all)

install: install-module install-tools ## Install everything; takes DESTDIR=, PREFIX= and KDIR=

install-module: modules
	install -D -m 644 lbc.ko $(MODULE)
	$(run-depmod)

install-tools:
	+@$(call each-tool,install)

uninstall: ## Remove what make install installed
	+@$(call each-tool,uninstall)
	rm -f $(MODULE)
	$(run-depmod)

deb: ## Build the lbc-dkms and lbc-tools packages under build/
	@scripts/deps.sh tools deb
	scripts/deb.sh

lab: ## Run an experiment in virtual time; takes EXPERIMENT=
	@scripts/deps.sh tools lab report \
		$$(grep -Eqs '^[^#]*(command|dilation|emulated)' $(EXPERIMENT) && echo emulator)
	tools/lbclab/lbclab run $(EXPERIMENT) --out build/lab

vm-tools:
	@scripts/deps.sh tools guest
	@$(MAKE) -s tools
	@$(MAKE) -s -C tools/vm/programs

guest-tools: vm-tools
	@$(MAKE) -s -C tests/programs

demo: vm-tools ## Run real traffic through the switch, in a QEMU guest
	@$(PYTHON) tools/vm/run.py --kernel $(KERNEL) --counted \
		'"$$LBC_TOP/tools/vm/demo.sh"'

shell: vm-tools ## Get a root shell in that guest
	@$(PYTHON) tools/vm/run.py --kernel $(KERNEL) \
		'bash --rcfile "$$LBC_TOP/tools/vm/shell.bashrc"; true'

test: ## Run every test
	@scripts/deps.sh $(TEST_NEEDS)
	@$(PYTHON) tests/jobs.py test

soak: ## Run the long forms of the tests, or only some JOBS=
	@scripts/deps.sh $(TEST_NEEDS) debian
	@LBC_SOAK=1 $(PYTHON) tests/jobs.py soak $(JOBS)

lint: ## Run the linters and type checkers
	@scripts/deps.sh $(TEST_NEEDS) lint
	@$(PYTHON) tests/jobs.py lint

bench: guest-tools ## Compare the module, lbcsim, lbclab and reports with their targets
	@scripts/deps.sh bench lab report pictures ns3
	@status=0; for name in bench cputime sim lab report; do \
		$(PYTHON) tests/bench/$$name.py || status=1; done; exit $$status

bench-host: guest-tools ## The same on this machine, as root, with lbc loaded
	@scripts/deps.sh bench
	$(PYTHON) tests/bench/bench.py --host

figures: ## Draw the paper's experiments, the replay and the lab's examples
	@scripts/deps.sh tools figures lab report pictures
	@$(MAKE) -s tools
	$(PYTHON) tools/figures/figures.py
	$(PYTHON) tools/figures/replay.py
	tools/figures/lab.sh

clean: ## Remove what was built in the checkout
	+@$(call each-tool,clean)
	rm -rf build *.ko *.mod *.mod.c Module.symvers modules.order
	rm -f $(foreach dir,$(sort $(dir $(shell scripts/module-files.sh))), \
		$(dir)*.o $(dir).*.cmd $(dir).*.d $(dir).*.o)

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-11s %s\n", $$1, $$2 }' Makefile
