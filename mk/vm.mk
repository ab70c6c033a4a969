# The QEMU guest, in which the program meets real kernel interfaces. See docs/guest.md.

GUEST_PACKAGES := qemu-system-x86 busybox-static cpio linux-source-6.12 bc bison flex libelf-dev \
	libssl-dev xz-utils python3
GUEST := $(BUILD)/vm

.PHONY: guest guest-kernel guest-files

guest-kernel:
	@mkdir -p $(GUEST)
	@tree=$$(fixtures/vm/build-kernel.sh) && ln -sfn "$$tree" $(GUEST)/kernel

$(GUEST)/initramfs.cpio: fixtures/vm/init.sh
	@install -D /bin/busybox $(GUEST)/initramfs/bin/busybox
	@install $< $(GUEST)/initramfs/init
	@cd $(GUEST)/initramfs && find . | cpio --quiet -o -H newc -R 0:0 >../initramfs.cpio

guest-files: guest-kernel $(GUEST)/initramfs.cpio

guest:
	@scripts/need-packages.sh $(BUILD_PACKAGES) $(GUEST_PACKAGES)
	@$(SUBMAKE) guest-files
