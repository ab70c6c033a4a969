# The reports, read by the tools that their users have. These two are too heavy for `make test`.

TEST_PACKAGES += libxml2-utils python3-jsonschema sigrok-cli

.PHONY: test-browser test-wireshark

# Leaves its screenshots and a printout in $(BUILD)/browser.
test-browser: program
	@scripts/need-packages.sh chromium python3
	@/usr/bin/python3 -B tests/e2e-reports/page_in_browser.py $(PROGRAM) $(BUILD)/browser

# Debian 12's tshark has no NVMe-MI dissector, so this one runs in a Debian 13 root.
test-wireshark: program
	@scripts/need-packages.sh python3
	@root=$$(scripts/debian-root.sh trixie tshark) && \
		/usr/bin/python3 -B tests/e2e-reports/capture_in_wireshark.py $(PROGRAM) "$$root"
