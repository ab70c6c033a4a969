# The QEMU guest, in which the program meets real kernel interfaces. See docs/guest.md.

GUEST_PACKAGES := qemu-system-x86 busybox-static cpio linux-source-6.12 bc bison flex libelf-dev \
	xz-utils python3
GUEST_TEST_PACKAGES := python3-pytest python3-pytest-xdist nvme-cli gpiod dmsetup e2fsprogs \
	clang-tidy mmdebstrap debian-archive-keyring
# Guests at a time. Each one mostly waits for its drive.
GUESTS ?= 5
GUEST := $(BUILD)/vm
MODULE_SOURCES := $(wildcard fixtures/vm/module/*)
KBUILD = env -u MAKEFLAGS -u CC -u CFLAGS make -s -C $(GUEST)/kernel/ M=$(abspath $(GUEST)/module)

.PHONY: guest guest-files guest-kernel guest-module guest-trixie lint-module vm-packages vm-prepare \
	test-vm test-vm-run

guest-kernel:
	@mkdir -p $(GUEST)
	@tree=$$(fixtures/vm/build-kernel.sh) && ln -sfn "$$tree" $(GUEST)/kernel

# This kernel builds a module beside its sources, so they are linked into the build folder.
guest-module: guest-kernel
	@mkdir -p $(GUEST)/module
	@ln -sf $(abspath $(MODULE_SOURCES)) $(GUEST)/module
	@$(KBUILD) modules

$(GUEST)/initramfs.cpio: fixtures/vm/init.sh
	@install -D /bin/busybox $(GUEST)/initramfs/bin/busybox
	@install $< $(GUEST)/initramfs/init
	@cd $(GUEST)/initramfs && find . | cpio --quiet -o -H newc -R 0:0 >../initramfs.cpio

$(GUEST)/rig: $(call objects_of,$(wildcard fixtures/vm/host/*.c)) $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)

$(GUEST)/%-probe: $(BUILD)/tests/vm/%_probe.o $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)

guest-files: $(PROGRAM) guest-module $(addprefix $(GUEST)/,initramfs.cpio rig line-probe mctp-probe)

guest:
	@scripts/need-packages.sh $(BUILD_PACKAGES) $(GUEST_PACKAGES)
	@$(SUBMAKE) guest-files

lint-module: guest-module
	@fixtures/vm/lint-module.sh $(GUEST)/kernel $(GUEST)/module

guest-trixie:
	@$(MAKE) --no-print-directory trixie-program TRIXIE_GOALS="all $(TRIXIE_BUILD)/vm/line-probe"

vm-packages:
	@scripts/need-packages.sh $(BUILD_PACKAGES) $(GUEST_PACKAGES) $(GUEST_TEST_PACKAGES)

# All that the tests need and that can be done on a busy machine.
vm-prepare: vm-packages
	+@$(SUBMAKE) guest-files lint-module guest-trixie

# ONLY=WORDS picks the tests whose names match, as `pytest -k` does.
test-vm-run: guest-files
	@root=$$($(TRIXIE_ROOT)) && BUILD=$(BUILD) TRIXIE_ROOT=$$root /usr/bin/python3 -B -m pytest \
		tests/vm -v -n $(GUESTS) --dist loadgroup $(if $(ONLY),-k "$(ONLY)")

test-vm: vm-prepare
	@$(MAKE) --no-print-directory test-vm-run
