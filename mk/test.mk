# Each folder of tests/ that holds *_test.c files becomes one Check program, so that
# `make test-rules` builds and runs tests/rules alone.

TEST_PACKAGES += check
SUITES := $(sort $(patsubst tests/%/,%,$(dir $(wildcard tests/*/*_test.c))))
TEST_SUPPORT := $(BUILD)/tests/libsupport.a
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

.PHONY: test test-run test-sanitized $(addprefix test-,$(SUITES))

$(TEST_SUPPORT): $(call objects_of,$(filter-out %/main.c,$(wildcard tests/support/*.c)))
	@rm -f $@
	@$(AR) rcsT $@ $^

define suite_rules
$(BUILD)/tests/$(1)/run: $(call objects_of,$(wildcard tests/$(1)/*.c) tests/support/main.c) \
		$(TEST_SUPPORT) $(ARCHIVE)
	@$$(LINK) -o $$@ $$(filter %.o,$$^) $(TEST_SUPPORT) $(ARCHIVE) $$(LDLIBS) $$(SUITE_LDLIBS) \
		$$$$(pkg-config --libs check)

test-$(1): $(BUILD)/tests/$(1)/run $(if $(filter e2e%,$(1)),$(PROGRAM))
	@LASTGASP=$(abspath $(PROGRAM)) $(BUILD)/tests/$(1)/run
endef
$(foreach suite,$(SUITES),$(eval $(call suite_rules,$(suite))))

TESTED_SUITES ?= $(SUITES)

test-run: $(addprefix test-,$(TESTED_SUITES))

test:
	@scripts/need-packages.sh $(BUILD_PACKAGES) $(TEST_PACKAGES)
	+@$(SUBMAKE) --output-sync=target test-run

# These run `full` hundreds of times, or draw many steps, through code that the other suites reach as well.
LONG_SUITES := e2e-blame e2e-model e2e-qemu e2e-requirements e2e-soak e2e-verdicts explore
SANITIZED_SUITES ?= $(filter-out $(LONG_SUITES),$(SUITES))

test-sanitized:
	@CK_TIMEOUT_MULTIPLIER=3 $(MAKE) --no-print-directory BUILD=$(BUILD)-sanitized \
		CFLAGS="$(SANITIZE)" TESTED_SUITES="$(SANITIZED_SUITES)" test
