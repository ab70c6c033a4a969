# The reports, read by the tools that their users have. These two are too heavy for `make test`.

TEST_PACKAGES += libxml2-utils python3-jsonschema sigrok-cli

.PHONY: test-browser test-wireshark program-for-readers

program-for-readers:
	@scripts/need-packages.sh $(BUILD_PACKAGES) python3
	+@$(SUBMAKE) all

# Leaves its screenshots and a printout in $(BUILD)/browser.
test-browser: program-for-readers
	@scripts/need-packages.sh chromium
	@/usr/bin/python3 -B tests/e2e-reports/page_in_browser.py $(PROGRAM) $(BUILD)/browser

# Debian 12's tshark has no NVMe-MI dissector, so this one runs in a Debian 13 root.
test-wireshark: program-for-readers
	@root=$$(scripts/debian-root.sh trixie tshark) && \
		/usr/bin/python3 -B tests/e2e-reports/capture_in_wireshark.py $(PROGRAM) "$$root"
