# `make trixie-program` builds the program against Debian 13's libraries, libgpiod 2 among them.
# The result runs inside the root that `make -s trixie-root` prints.

TRIXIE_ROOT = scripts/debian-root.sh trixie make $(BUILD_PACKAGES)
TRIXIE_BUILD := build-trixie
TRIXIE_GOALS ?= all

.PHONY: trixie-root trixie-program

trixie-root:
	@$(TRIXIE_ROOT)

# The checkout is mounted in a namespace of its own, so nothing is left behind in the shared root.
trixie-program:
	@root=$$($(TRIXIE_ROOT)) && unshare --mount sh -ec \
		'for folder in dev proc; do mount --rbind /$$folder "$$0/$$folder"; done; \
		mount --bind . "$$0/mnt"; exec chroot "$$0" "$$@"' \
		"$$root" env -i PATH=/usr/bin make --no-print-directory $(JOBS) -C /mnt \
		BUILD=$(TRIXIE_BUILD) WERROR=$(WERROR) $(TRIXIE_GOALS)
