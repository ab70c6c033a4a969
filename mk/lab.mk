# What the tests of whole runs need.

TEST_PACKAGES += bsdutils groff-base procps util-linux

.PHONY: test-ssh

# The test starts a server of its own, so installing the package must not start the system's.
test-ssh: program
	@RUNLEVEL=1 scripts/need-packages.sh parallel openssh-client openssh-server rsync jq
	@tests/ssh/shards.sh $(PROGRAM)
