#include "tests/drivers/fake_host.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/files.h"
#include "tests/support/test.h"

static void make_folders(const char *name)
{
	for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
		mkdir(test_path("%.*s", (int)(slash - name), name), 0755);
}

void fake_file(const char *name, const char *text)
{
	make_folders(name);
	test_write(name, text);
}

void fake_link(const char *name, const char *target)
{
	make_folders(name);
	unlink(test_path("%s", name));
	ck_assert_int_eq(symlink(target, test_path("%s", name)), 0);
}

void fake_function(const char *address, const char *controller, const char *serial)
{
	struct path folder = path_of("sys/bus/pci/devices/%s", address);
	struct path padded = path_of("%-20s\n", serial);

	fake_file(path_of("%s/class", folder.text).text, "0x010802\n");
	fake_link(path_of("%s/driver", folder.text).text, "../../drivers/nvme");
	fake_file(path_of("%s/nvme/%s/state", folder.text, controller).text, "live\n");
	fake_file(path_of("%s/nvme/%s/serial", folder.text, controller).text, padded.text);
}

void fake_volume(const char *name, const char *number)
{
	fake_file(path_of("sys/class/block/%s/dev", name).text, number);
	fake_file(path_of("dev/%s", name).text, "");
}

struct host fake_host(void)
{
	fake_function(FAKE_ADDRESS, "nvme0", FAKE_SERIAL);
	fake_file(FAKE_FUNCTION "/nvme/nvme0/nvme0n1/nsid", "1\n");
	fake_file(FAKE_FUNCTION "/nvme/nvme0/ng0n1/dev", "240:0\n");
	fake_volume("nvme0n1", "259:1\n");
	fake_volume("nvme0n1p1", "259:2\n");
	fake_volume("nvme0n1p2", "259:3\n");

	fake_function("0000:04:00.0", "nvme1", "SYSTEM");
	fake_file("sys/bus/pci/devices/0000:04:00.0/nvme/nvme1/nvme1n1/nsid", "1\n");
	fake_volume("nvme1n1", "259:10\n");
	fake_volume("nvme1n1p1", "259:11\n");
	fake_file("proc/self/mountinfo", "25 1 259:11 / / rw shared:1 - ext4 /dev/nvme1n1p1 rw\n");
	fake_file("proc/swaps",
		  "Filename Type Size Used Priority\n/dev/nvme1n1p2 partition 8 0 -2\n");
	return (struct host){ test_path("sys"), test_path("dev"), test_path("proc"),
			      test_path("locks") };
}

struct wiring fake_wiring(void)
{
	return (struct wiring){
		.pci = { FAKE_ADDRESS },
		.function_count = 1,
		.serial = FAKE_SERIAL,
		.sampler_cpu = -1,
	};
}
