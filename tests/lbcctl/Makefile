# SPDX-License-Identifier: GPL-2.0
# The fuzzers of lbcctl and the engines' plugins, with libFuzzer, ASan and UBSan.

include ../../tools/common.mk

O := $(TOP)/build/fuzz
PACKAGES := libmnl json-c ncursesw
FOLDERS := $(addprefix $(TOP)/tools/,lib lbcctl cni docker netavark)

FLAGS := $(TOOL_CPPFLAGS) $(FOLDERS:%=-iquote %) $(TOOL_CFLAGS) \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(PACKAGES))) \
	-Wno-missing-field-initializers -g \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

# $(call objects,PATTERN...): those of these files under tools, less any main.
objects = $(patsubst $(TOP)/tools/%.c,$(O)/%.o, \
	$(filter-out %/main.c,$(wildcard $(addprefix $(TOP)/tools/,$(1)))))

FUZZERS := $(patsubst %.c,$(O)/%,$(wildcard fuzz_*.c))
PLUGINS := $(addprefix $(O)/fuzz_,cni docker netavark)

vpath %.c $(TOP)/tools

.PHONY: all tidy
.SECONDARY:

all: $(FUZZERS)

$(filter-out $(PLUGINS),$(FUZZERS)): $(call objects,lbcctl/*.c)
$(O)/fuzz_cni: $(call objects,cni/*.c)
$(O)/fuzz_docker: $(call objects,docker/message.c)
$(O)/fuzz_netavark: $(call objects,netavark/*.c)

$(FUZZERS): %: %.o $(call objects,lib/*.c) $(TABLES:%.c=$(O)/%.o)
	clang $(FLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(PACKAGES))

$(O)/%.o: %.c Makefile
	@mkdir -p $(@D)
	clang $(FLAGS) -MD -MP -c -o $@ $<

# No fuzzer: tests/integration preloads it into lbcctl.
$(TOP)/build/older.so: older.c $(TOP)/include/lbc_uapi.h
	@mkdir -p $(@D)
	$(CC) $(TOOL_CPPFLAGS) -iquote $(TOP)/tools/lib $(TOOL_CFLAGS) -shared -fPIC -o $@ $<

tidy:
	clang-tidy --quiet *.c -- $(FLAGS)

$(O)/%.d: ;

-include $(wildcard $(O)/*.d $(O)/*/*.d)
