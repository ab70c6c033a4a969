# `make` builds build/lastgasp and build/virtual-drive.so. README.md lists the other targets; mk/
# holds the larger ones.

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS := -j$(shell nproc)
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,$(JOBS))

# pkg-config wants OpenSSL for libnvme, whose package does not bring it in.
BUILD_PACKAGES := gcc libc6-dev pkg-config libnvme-dev libi2c-dev libgpiod-dev libyaml-dev \
	libjson-c-dev libxml2-dev libisal-dev libedit-dev libssl-dev
LIBRARIES := libnvme libgpiod yaml-0.1 json-c libxml-2.0 libisal libedit

WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wpointer-arith \
	-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition $(if $(WERROR),-Werror)
GPIOD_MAJOR := $(firstword $(subst ., ,$(shell pkg-config --modversion libgpiod 2>/dev/null)))
LIBRARY_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
SOURCE_FLAGS := -std=gnu11 -D_GNU_SOURCE -DGPIOD_MAJOR=$(GPIOD_MAJOR) -I. $(LIBRARY_FLAGS)
LDLIBS := $(shell pkg-config --libs $(LIBRARIES) 2>/dev/null) -li2c -ldl -lm -pthread
COMPILE = $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -pthread -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

objects_of = $(patsubst %.c,$(BUILD)/%.o,$(1))
CLI_SOURCES := $(sort $(wildcard harness/cli/*.c))
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES), \
	$(sort $(shell find harness drivers reports fixtures/virtual -name '*.c')))
LIBRARY_OBJECTS := $(call objects_of,$(LIBRARY_SOURCES)) $(BUILD)/built_in.o
CASE_FILES := $(shell find cases -type d -o -name '*.yaml')
ARCHIVE := $(BUILD)/liblastgasp.a
PROGRAM := $(BUILD)/lastgasp
VIRTUAL_LIBRARY := $(BUILD)/virtual-drive.so

shared_objects_of = $(patsubst %.c,$(BUILD)/shared/%.o,$(1))
SHARED_ARCHIVE := $(BUILD)/shared/parts.a
# The sanitizers' own symbols come from the program that loads the library.
LINK_SHARED = $(LINK) -shared $(if $(findstring -fsanitize,$(CFLAGS)),,-z defs) -Wl,--as-needed \
	-o $@ $^ $(LDLIBS)

.PHONY: all program demo lint lint-packages format clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAM) $(VIRTUAL_LIBRARY)

# From the objects rather than the archive, so that two functions of one name are an error.
$(PROGRAM): $(call objects_of,$(CLI_SOURCES)) $(LIBRARY_OBJECTS)
	@echo "LD $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(ARCHIVE): $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/libraries-found:
	@pkg-config --exists --print-errors $(LIBRARIES) || \
		{ echo "A library is missing; \`make program\` installs $(BUILD_PACKAGES)" >&2; exit 1; }
	@mkdir -p $(@D) && touch $@

$(BUILD)/%.o: %.c | $(BUILD)/libraries-found
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c -o $@ $<

$(BUILD)/built_in.c: scripts/embed.sh $(CASE_FILES)
	@mkdir -p $(@D)
	@scripts/embed.sh cases >$@

$(BUILD)/built_in.o: $(BUILD)/built_in.c
	@$(COMPILE) -c -o $@ $<

# As `all`, but it first installs what is missing.
program:
	@scripts/need-packages.sh $(BUILD_PACKAGES)
	+@$(SUBMAKE) all

demo: program
	@rm -rf $(BUILD)/demo
	$(PROGRAM) run full --out $(BUILD)/demo

lint-packages:
	@scripts/need-packages.sh $(BUILD_PACKAGES) check clang-format clang-tidy shellcheck mypy

# Both take FILES="..." to leave the rest of the tree alone.
lint: lint-packages
	@TIDY_FLAGS="$(SOURCE_FLAGS) -Iinclude" scripts/lint.sh $(FILES)

format:
	clang-format -i $(filter %.c %.h,$(or $(FILES),$(shell git ls-files)))

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD) -name '*.d' -type f 2>/dev/null)
