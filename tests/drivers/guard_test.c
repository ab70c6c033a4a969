#include <stdlib.h>

#include "drivers/vfio/guard.h"
#include "harness/util/bytes.h"
#include "tests/drivers/fake_host.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define MOUNTS "proc/self/mountinfo"

static const char *refusal(const struct host *host, const struct wiring *wiring)
{
	struct problem *problem = test_keep(calloc(1, sizeof(*problem)));
	struct guard guard;
	int result = guard_check(&guard, host, wiring, problem);

	guard_release(&guard);
	return result == 0 ? "accepted" : problem->text;
}

TEST(an_idle_drive_beside_the_system_disk_is_accepted)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	ck_assert_str_eq(refusal(&host, &wiring), "accepted");
}

static const struct {
	const char *file;
	const char *text;
	const char *message;
} changes[] = {
	{ MOUNTS, "30 25 259:1 / /data rw - xfs /dev/root rw\n", "nvme0n1 is mounted on /data" },
	{ MOUNTS, "30 25 259:3 / /data rw - xfs /dev/root rw\n", "nvme0n1p2 is mounted on /data" },
	{ MOUNTS, "30 25 0:44 / /pool rw shared:9 - btrfs /dev/nvme0n1p1 rw\n",
	  "mounted on /pool" },
	{ MOUNTS, "30 25 259:1 / /\033[2J rw - xfs none rw\n", "mounted on /\\x1b[2J;" },
	{ MOUNTS, "30 25 259:12 / /data rw - xfs /dev/nvme0n10 rw\n", "accepted" },
	{ "proc/swaps", "Filename\n/dev/nvme0n1p2 partition 8 0 -2\n", "swapoff /dev/nvme0n1p2" },
	{ "sys/class/block/nvme0n1p1/holders/dm-0/dm/name", "vg-home\n", "as dm-0 (vg-home)" },
	{ "sys/class/block/nvme0n1/holders/md127/dev", "9:127\n", "RAID array md127" },
	{ "sys/class/block/nvme0n1p2/holders/bcache0/dev", "251:0\n", "held by bcache0" },
	{ "sys/class/block/nvme0n10/holders/md127/dev", "9:127\n", "accepted" },
	{ FAKE_FUNCTION "/nvme/nvme0/nvme0n2/nsid", "2\n", "nvme0n2 cannot be opened" },
	{ FAKE_FUNCTION "/class", "0x020000\n", "not an NVMe controller" },
	{ FAKE_FUNCTION "/nvme/nvme0/serial", "OTHER   \n",
	  "serial number \"OTHER\", but the bench says \"" FAKE_SERIAL "\"" },
	{ FAKE_FUNCTION "/nvme/nvme0/serial", FAKE_SERIAL "4\n", "serial number" },
	{ FAKE_FUNCTION "/nvme/nvme0/serial", "\n", "serial number \"\"" },
	{ FAKE_FUNCTION "/nvme/nvme0/serial", "\xff\033\n", "\"\\xff\\x1b\"" },
	{ FAKE_FUNCTION "/nvme/nvme0/serial", "     " FAKE_SERIAL "\n", "accepted" },
};

TEST_EACH(each_use_of_the_drive_is_named, COUNT_OF(changes))
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	fake_file(changes[_i].file, changes[_i].text);
	assert_contains(refusal(&host, &wiring), changes[_i].message);
}

TEST(a_disk_that_is_mounted_through_another_multipath_controller_is_found)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	fake_file(FAKE_FUNCTION "/nvme/nvme0/nvme12c0n3/nsid", "3\n");
	fake_volume("nvme12n3", "259:20\n");
	fake_volume("nvme12n3p1", "259:21\n");
	ck_assert_str_eq(refusal(&host, &wiring), "accepted");
	fake_file(MOUNTS, "30 25 259:21 / /shared rw - xfs none rw\n");
	assert_contains(refusal(&host, &wiring), "nvme12n3p1 is mounted on /shared");
}

TEST(a_function_of_the_drive_that_the_bench_leaves_out_is_checked_too)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	fake_function("0000:03:00.1", "nvme2", FAKE_SERIAL);
	fake_file("sys/bus/pci/devices/0000:03:00.1/nvme/nvme2/nvme2n1/nsid", "1\n");
	fake_volume("nvme2n1", "259:30\n");
	fake_file(MOUNTS, "30 25 259:30 / /other rw - xfs none rw\n");
	assert_contains(refusal(&host, &wiring), "nvme2n1 is mounted");
}

TEST(every_function_must_have_the_serial_number)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	wiring.pci[wiring.function_count++] = "0000:04:00.0";
	assert_contains(refusal(&host, &wiring), "0000:04:00.0 has the serial number \"SYSTEM\"");
}

TEST(a_disk_that_two_functions_share_is_claimed_once)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();
	struct problem problem;
	struct guard guard;

	wiring.pci[wiring.function_count++] = "0000:03:00.1";
	fake_function("0000:03:00.1", "nvme2", FAKE_SERIAL);
	fake_file("sys/bus/pci/devices/0000:03:00.1/nvme/nvme2/nvme0c2n1/nsid", "1\n");
	ck_assert_int_eq(guard_check(&guard, &host, &wiring, &problem), 0);
	ck_assert_uint_eq(guard.count, 1);
	guard_release(&guard);
}

TEST(a_serial_number_that_the_kernel_has_yet_to_read_is_left_to_the_runner)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	fake_file(FAKE_FUNCTION "/nvme/nvme0/serial", "\n");
	fake_file(FAKE_FUNCTION "/nvme/nvme0/state", "connecting\n");
	ck_assert_str_eq(refusal(&host, &wiring), "accepted");
}

TEST(a_drive_under_a_driver_that_hides_its_use_is_refused)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();

	fake_link(FAKE_FUNCTION "/driver", "../../drivers/uio_pci_generic");
	assert_contains(refusal(&host, &wiring), "held by the driver uio_pci_generic");
}
