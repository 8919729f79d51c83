# SPDX-License-Identifier: GPL-2.0
# Builds $(PROGRAM) from the C files in the current folder and in this one,
# against the pkg-config modules in $(PACKAGES).

PACKAGES += libmnl json-c
OWN_SOURCES := $(wildcard *.c) $(wildcard $(TOP)/tools/lib/*.c)
OBJECTS := $(notdir $(OWN_SOURCES:.c=.o)) $(TABLES:.c=.o)

TOOL_CPPFLAGS += -iquote $(TOP)/tools/lib \
	$(patsubst -I%,-isystem %,$(filter -I%,$(shell $(PKG_CONFIG) --cflags $(PACKAGES))))

vpath %.c $(TOP)/tools/lib

.PHONY: all install uninstall clean tidy

all: $(PROGRAM)

$(PROGRAM): $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(PACKAGES))

%.o: %.c $(TOP)/VERSION
	$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -MD -MP -c -o $@ $<

tidy:
	clang-tidy --quiet $(TIDY_SOURCES) -- $(TOOL_CPPFLAGS) $(TOOL_CFLAGS)

clean:
	$(RM) $(PROGRAM) *.o *.d

-include $(OBJECTS:.o=.d)
