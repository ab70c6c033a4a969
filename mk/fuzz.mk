# `make fuzz` runs libFuzzer on the targets of tests/fuzz. See docs/fuzzing.md.

FUZZ_SECONDS ?= 60
FUZZ_CC ?= clang
FUZZ_BUILD := $(BUILD)-fuzz
FUZZ_SOURCES := $(filter-out %_test.c,$(wildcard tests/fuzz/*.c)) tests/fuzz/libfuzzer/entry.c

.PHONY: fuzz

$(BUILD)/fuzzer: $(call objects_of,$(FUZZ_SOURCES)) $(BUILD)/tests/libsupport.a $(ARCHIVE)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS) $$(pkg-config --libs check)

fuzz:
	@scripts/need-packages.sh $(BUILD_PACKAGES) check clang libclang-rt-dev llvm
	+@$(SUBMAKE) BUILD=$(FUZZ_BUILD) CC="$(FUZZ_CC)" \
		CFLAGS="$(SANITIZE) -fsanitize=fuzzer-no-link" $(FUZZ_BUILD)/fuzzer
	@tests/fuzz/libfuzzer/run.sh $(FUZZ_BUILD) $(FUZZ_SECONDS) $(FUZZ_TARGETS)
