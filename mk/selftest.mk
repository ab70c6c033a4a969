# The tester's own proof. See docs/exploring.md.

SOAK_CYCLES ?= 1000000

.PHONY: selftest soak

selftest: program
	$(PROGRAM) selftest

soak: program
	$(PROGRAM) selftest --faults none --cycles $(SOAK_CYCLES)
