#include <errno.h>
#include <nvme/types.h>

#include "drivers/kernel_nvme.h"
#include "harness/cli/command.h"
#include "harness/cli/rule_outlook.h"
#include "harness/nvme/commands.h"
#include "harness/nvme/log_fetch.h"
#include "reports/json_build.h"
#include "reports/page_views.h"

/* Every drive and every kernel takes this much in one command. */
#define SAFE_TRANSFER_BYTES 4096

struct inspection {
	/* First, so that its function can find the rest. */
	struct log_source source;
	struct kernel_nvme drive;
	uint8_t identify_page[IDENTIFY_BYTES];
	struct identify identify;
	struct smart smart;
};

/* The serial number is the drive's own text, so it goes in as a quoted scalar. */
static void view_bench_line(struct json_object *json, const char *pci, const char *serial)
{
	struct json_object *quoted = must_exist(json_object_new_string(serial));
	char *line =
		must_format("drive: {pci: \"%s\", serial: %s}", pci,
			    json_object_to_json_string_ext(quoted, JSON_C_TO_STRING_NOSLASHESCAPE));

	if (json)
		put_text(json, "bench_line", line);
	else
		printf("    %s\n", line);
	free(line);
	json_object_put(quoted);
}

static void view_drive(struct json_object *list, const struct kernel_drive *drive)
{
	struct json_object *entry = list ? put_object(list, NULL) : NULL;

	if (entry) {
		put_text(entry, "name", drive->name);
		put_text(entry, "pci", drive->pci);
		put_text(entry, "model", drive->model);
		put_text(entry, "serial", drive->serial);
		put_text(entry, "firmware", drive->firmware);
	} else {
		printf("/dev/%s  %s, firmware %s\n", drive->name, drive->model, drive->firmware);
	}
	view_bench_line(entry, drive->pci, drive->serial);
}

static int list_drives(bool as_json)
{
	struct json_object *list;
	struct problem problem;
	size_t count;
	struct kernel_drive *drives = kernel_nvme_list(&count, &problem);

	if (!drives)
		return cli_fail(EXIT_RIG_ERROR, "lastgasp inspect: %s", problem.text);
	list = as_json ? must_exist(json_object_new_array()) : NULL;
	if (!count && !as_json)
		puts("The kernel's NVMe driver holds no PCIe drive. One bound to vfio-pci does not "
		     "show.");
	for (size_t i = 0; i < count; i++)
		view_drive(list, &drives[i]);
	view_finish(list);
	free(drives);
	return EXIT_NOTHING_FAILED;
}

static int check_status(int status, const char *what, struct problem *problem)
{
	if (status < 0)
		return problem_set(problem, "the kernel did not pass on %s: %s%s", what,
				   strerror(errno),
				   errno == EACCES || errno == EPERM ? "; run it as root" : "");
	return status == NVME_SC_SUCCESS ? 0 : status_explain(problem, what, status);
}

static int read_basics(struct inspection *inspection, struct problem *problem)
{
	const struct kernel_nvme *drive = &inspection->drive;
	uint8_t *identify = inspection->identify_page;
	uint8_t smart[SMART_BYTES];

	if (check_status(kernel_nvme_identify(drive, identify), "Identify", problem) < 0 ||
	    identify_decode((struct bytes){ identify, IDENTIFY_BYTES }, &inspection->identify,
			    problem) < 0 ||
	    check_status(kernel_nvme_get_log(drive, NVME_LOG_LID_SMART, 0, 0, smart, SMART_BYTES),
			 "Get Log Page 02h", problem) < 0)
		return -1;
	return smart_decode((struct bytes){ smart, SMART_BYTES }, &inspection->smart, problem);
}

static int get_log_page(struct log_source *source, uint8_t action, uint64_t offset, void *data,
			uint32_t bytes)
{
	return kernel_nvme_get_log(&((struct inspection *)source)->drive,
				   NVME_LOG_LID_PERSISTENT_EVENT, action, offset, data, bytes);
}

/* A log that breaks off still shows the events before the fault, and says that it is partial. */
static void view_causes(struct json_object *json, struct inspection *inspection)
{
	struct unsafe_shutdowns log = { 0 };
	struct log_buffer buffer = { 0 };
	struct problem problem;
	bool whole = false;

	inspection->source = (struct log_source){
		.get = get_log_page,
		.max_transfer_bytes = SAFE_TRANSFER_BYTES,
		.has_offsets = inspection->identify.has_log_offsets,
		.max_log_bytes = inspection->identify.event_log_max_bytes,
	};
	if (!inspection->identify.has_event_log) {
		problem_say(&problem, "the drive has no Persistent Event Log");
	} else if (log_fetch(&inspection->source, &buffer, &problem) == LOG_READ) {
		whole = event_log_unsafe_shutdowns((struct bytes){ buffer.data, buffer.length },
						   &log, &problem) == 0;
		view_event_log(json_or_stdout(json), &log);
	}
	if (!whole)
		view_text(json_or_stdout(json), "problem",
			  log.count ? "Further causes unknown" : "Causes unknown", problem.text);
	free(log.events);
	free(buffer.data);
}

/* In JSON a section is an object of its own; in text, a paragraph. */
static struct json_object *section(struct json_object *json, const char *key)
{
	if (json)
		return put_object(json, key);
	putchar('\n');
	return NULL;
}

static void view_inspection(struct json_object *json, struct inspection *inspection)
{
	if (*inspection->drive.pci)
		view_bench_line(json, inspection->drive.pci, inspection->identify.serial);
	view_identify(json_or_stdout(section(json, "identify")), &inspection->identify);
	view_smart(json_or_stdout(section(json, "smart")), &inspection->smart);
	view_causes(section(json, "event_log"), inspection);
	view_rule_outlook(json, (struct bytes){ inspection->identify_page, IDENTIFY_BYTES },
			  &inspection->identify, kernel_nvme_cap(&inspection->drive));
	view_finish(json);
}

static int inspect(const struct cli_call *call)
{
	bool as_json = cli_value(call, "json");
	struct inspection inspection = { 0 };
	struct problem problem;
	int result;

	if (!call->operand_count)
		return list_drives(as_json);
	result = kernel_nvme_open(&inspection.drive, call->operands[0], &problem);
	if (result == KERNEL_NVME_NO_SUCH_DRIVE)
		return cli_fail(EXIT_BAD_INPUT, "%s; `lastgasp inspect` alone lists the drives",
				problem.text);
	if (result < 0)
		return cli_fail(EXIT_RIG_ERROR, "%s", problem.text);

	result = read_basics(&inspection, &problem);
	if (result == 0)
		view_inspection(as_json ? new_object() : NULL, &inspection);
	kernel_nvme_close(&inspection.drive);
	return result < 0 ? cli_fail(EXIT_RIG_ERROR, "%s: %s", call->operands[0], problem.text)
			  : EXIT_NOTHING_FAILED;
}

static const struct cli_command command = {
	.name = "inspect",
	.operands = "[DEVICE]",
	.max_operands = 1,
	.about = "Lists the drives, or shows one's rules and unsafe shutdowns, changing nothing",
	.options = { { "json", NULL, "Print JSON; 128-bit counters are decimal strings" } },
	.examples = { "lastgasp inspect", "sudo lastgasp inspect /dev/nvme0" },
	.run = inspect,
};
CLI_COMMAND(command);
