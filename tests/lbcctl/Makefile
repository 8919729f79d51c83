# SPDX-License-Identifier: GPL-2.0
# The fuzzers of lbcctl and the CNI plugin, with libFuzzer, ASan and UBSan.

include ../../tools/common.mk

O := $(TOP)/build/fuzz
PACKAGES := libmnl json-c ncursesw
FOLDERS := $(addprefix $(TOP)/tools/,lib lbcctl cni)
SOURCES := $(filter-out main.c,$(notdir $(wildcard $(FOLDERS:=/*.c)))) \
	lbc_settings.c lbc_counters.c

FLAGS := $(TOOL_CPPFLAGS) $(FOLDERS:%=-iquote %) $(TOOL_CFLAGS) \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(PACKAGES))) \
	-Wno-missing-field-initializers -g \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

vpath %.c $(FOLDERS)

.PHONY: all tidy
.SECONDARY:

all: $(patsubst %.c,$(O)/%,$(wildcard fuzz_*.c))

$(O)/fuzz_%: $(O)/fuzz_%.o $(SOURCES:%.c=$(O)/%.o)
	clang $(FLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(PACKAGES))

$(O)/%.o: %.c Makefile
	@mkdir -p $(O)
	clang $(FLAGS) -MD -MP -c -o $@ $<

tidy:
	clang-tidy --quiet fuzz_*.c -- $(FLAGS)

$(O)/%.d: ;

-include $(wildcard $(O)/*.d)
