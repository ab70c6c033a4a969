#include "drivers/kernel_nvme.h"

#include <errno.h>
#include <fcntl.h>
#include <libnvme.h>
#include <limits.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <syslog.h>
#include <unistd.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "harness/util/must_exist.h"
#include "harness/util/text.h"

/* The kernel passes on More and Do Not Retry above these. */
#define STATUS_BITS 0x7ff
#define REGISTER_PAGE_BYTES 4096

#define COPY_CLEAN(to, from) copy_clean(to, sizeof(to), from)

static void copy_clean(char *to, size_t bytes, const char *from)
{
	text_from_field(to, bytes, from ? from : "", from ? strlen(from) : 0);
}

static struct kernel_drive *add_controllers(nvme_subsystem_t subsystem, struct kernel_drive *drives,
					    size_t *count)
{
	for (nvme_ctrl_t controller = nvme_subsystem_first_ctrl(subsystem); controller;
	     controller = nvme_subsystem_next_ctrl(subsystem, controller)) {
		const char *transport = nvme_ctrl_get_transport(controller);
		struct kernel_drive *drive;

		if (!transport || strcmp(transport, "pcie") != 0)
			continue;
		drives = must_resize(drives, *count + 1, sizeof(*drives));
		drive = &drives[(*count)++];
		COPY_CLEAN(drive->name, nvme_ctrl_get_name(controller));
		COPY_CLEAN(drive->pci, nvme_ctrl_get_address(controller));
		COPY_CLEAN(drive->model, nvme_ctrl_get_model(controller));
		COPY_CLEAN(drive->serial, nvme_ctrl_get_serial(controller));
		COPY_CLEAN(drive->firmware, nvme_ctrl_get_firmware(controller));
	}
	return drives;
}

static int by_name(const void *a, const void *b)
{
	return strverscmp(((const struct kernel_drive *)a)->name,
			  ((const struct kernel_drive *)b)->name);
}

struct kernel_drive *kernel_nvme_list(size_t *count, struct problem *problem)
{
	nvme_root_t root = must_exist(nvme_create_root(stderr, LOG_CRIT));
	struct kernel_drive *drives;

	*count = 0;
	/* Without the driver loaded, its folders in sysfs are missing. */
	if (nvme_scan_topology(root, NULL, NULL) < 0 && access("/sys/class/nvme", F_OK) == 0) {
		problem_say(problem, "cannot scan /sys/class/nvme: %s", strerror(errno));
		nvme_free_tree(root);
		return NULL;
	}
	drives = must_alloc(1, sizeof(*drives));
	for (nvme_host_t host = nvme_first_host(root); host; host = nvme_next_host(root, host)) {
		for (nvme_subsystem_t subsystem = nvme_first_subsystem(host); subsystem;
		     subsystem = nvme_next_subsystem(host, subsystem))
			drives = add_controllers(subsystem, drives, count);
	}
	nvme_free_tree(root);
	qsort(drives, *count, sizeof(*drives), by_name);
	return drives;
}

/* Merely opening some devices acts on them, so sysfs is asked first. `place` has PATH_MAX bytes. */
static bool find_in_sysfs(const struct stat *node, char *place)
{
	char link[64];

	if (!S_ISCHR(node->st_mode) && !S_ISBLK(node->st_mode))
		return false;
	snprintf(link, sizeof(link), "/sys/dev/%s/%u:%u", S_ISCHR(node->st_mode) ? "char" : "block",
		 major(node->st_rdev), minor(node->st_rdev));
	return realpath(link, place) &&
	       (strstr(place, "/nvme/nvme") || strstr(place, "/nvme-subsystem/nvme-subsys"));
}

/* A controller lies at .../ADDRESS/nvme/nvmeN. A namespace with several paths lies elsewhere. */
static void take_pci_address(struct kernel_nvme *drive, char *place)
{
	char *end = strstr(place, "/nvme/nvme");

	if (!end || !strstr(place, "/pci"))
		return;
	*end = '\0';
	COPY_CLEAN(drive->pci, strrchr(place, '/') + 1);
}

int kernel_nvme_open(struct kernel_nvme *drive, const char *device, struct problem *problem)
{
	char *path = must_format("%s%s", strchr(device, '/') ? "" : "/dev/", device);
	int result = KERNEL_NVME_NO_SUCH_DRIVE;
	char place[PATH_MAX];
	struct stat node;

	*drive = (struct kernel_nvme){ .fd = -1 };
	if (stat(path, &node) < 0) {
		problem_say(problem, "%s: %s", path, strerror(errno));
	} else if (!find_in_sysfs(&node, place)) {
		problem_say(problem, "%s is not an NVMe device", path);
	} else {
		take_pci_address(drive, place);
		drive->fd = open(path, O_RDONLY | O_CLOEXEC);
		result = drive->fd < 0 ? KERNEL_NVME_CANNOT_OPEN : 0;
		if (result)
			problem_say(problem, "cannot open %s: %s%s", path, strerror(errno),
				    errno == EACCES ? "; run it as root" : "");
	}
	free(path);
	return result;
}

void kernel_nvme_close(struct kernel_nvme *drive)
{
	if (drive->fd >= 0)
		close(drive->fd);
	drive->fd = -1;
}

static int status_of(int result)
{
	return result < 0 ? -1 : result & STATUS_BITS;
}

int kernel_nvme_identify(const struct kernel_nvme *drive, void *page)
{
	return status_of(nvme_identify_ctrl(drive->fd, page));
}

int kernel_nvme_get_log(const struct kernel_nvme *drive, uint8_t log, uint8_t specific,
			uint64_t offset, void *data, uint32_t bytes)
{
	struct nvme_get_log_args arguments = {
		.args_size = sizeof(arguments),
		.fd = drive->fd,
		.lid = log,
		.lsp = specific,
		.lpo = offset,
		.log = data,
		.len = bytes,
		.nsid = NVME_NSID_ALL,
		/* Reading SMART without this would clear a warning that is meant for the kernel. */
		.rae = log == NVME_LOG_LID_SMART,
	};

	return status_of(nvme_get_log(&arguments));
}

uint64_t kernel_nvme_cap(const struct kernel_nvme *drive)
{
	char *path = must_format("/sys/bus/pci/devices/%s/resource0", drive->pci);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	const volatile uint32_t *registers;
	uint64_t cap;

	free(path);
	if (fd < 0)
		return 0;
	registers = mmap(NULL, REGISTER_PAGE_BYTES, PROT_READ, MAP_SHARED, fd, 0);
	close(fd);
	if (registers == MAP_FAILED)
		return 0;
	cap = le32toh(registers[0]);
	cap |= (uint64_t)le32toh(registers[1]) << 32;
	munmap((void *)registers, REGISTER_PAGE_BYTES);
	return cap == UINT64_MAX ? 0 : cap;
}
