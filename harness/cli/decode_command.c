#include <errno.h>

#include "harness/cli/command.h"
#include "harness/pages/hex_dump.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "reports/json_build.h"
#include "reports/page_views.h"

/* A hex dump takes up to five bytes for each of the page's. */
#define MAX_TEXT_BYTES ((size_t)5 * EVENT_LOG_MAX_BYTES)

/* Each shows nothing unless the whole page makes sense. */
static int show_identify(struct bytes page, struct json_object *json, struct problem *problem)
{
	struct identify identify;

	if (identify_decode(page, &identify, problem) < 0)
		return -1;
	view_identify(json_or_stdout(json), &identify);
	return 0;
}

static int show_smart(struct bytes page, struct json_object *json, struct problem *problem)
{
	struct smart smart;

	if (smart_decode(page, &smart, problem) < 0)
		return -1;
	view_smart(json_or_stdout(json), &smart);
	return 0;
}

static int show_event_log(struct bytes page, struct json_object *json, struct problem *problem)
{
	struct unsafe_shutdowns log;
	int result = event_log_unsafe_shutdowns(page, &log, problem);

	if (result == 0)
		view_event_log(json_or_stdout(json), &log);
	else if (page.length == EVENT_LOG_MAX_BYTES && log.header.bytes > page.length)
		problem_say(problem, "byte %zu: the log goes on beyond the %u MiB that can be read",
			    page.length, EVENT_LOG_MAX_BYTES >> 20);
	free(log.events);
	return result;
}

static const struct decoder {
	const char *name;
	int (*show)(struct bytes page, struct json_object *json, struct problem *problem);
} decoders[] = {
	{ "identify", show_identify },
	{ "smart", show_smart },
	{ "event-log", show_event_log },
};

/* Reads the rest of a text that starts with the bytes in `data`, and puts its page there. */
static int read_text(FILE *file, uint8_t *data, size_t *length, struct problem *problem)
{
	char *text = must_alloc(MAX_TEXT_BYTES + 1, 1);
	int result;

	memcpy(text, data, *length);
	*length += fread(text + *length, 1, MAX_TEXT_BYTES - *length, file);
	result = hex_dump_read(text, data, EVENT_LOG_MAX_BYTES, length, problem);
	free(text);
	if (result == 0)
		return problem_set(problem, "it is text, and neither a raw page nor a hex dump of "
					    "one; save the page with nvme-cli's -o binary, as in: "
					    "nvme smart-log /dev/nvme0 -o binary > smart.bin");
	return result < 0 ? -1 : 0;
}

/* Stops after the longest page, so that an endless file cannot hold it up. */
static int read_page(const char *path, uint8_t *data, size_t *length, struct problem *problem)
{
	FILE *file = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "rbe");
	int result = 0;

	if (!file)
		return problem_set(problem, "%s", strerror(errno));
	*length = fread(data, 1, EVENT_LOG_MAX_BYTES, file);
	if (page_is_text((struct bytes){ data, *length }))
		result = read_text(file, data, length, problem);
	if (ferror(file))
		result = problem_set(problem, "%s", strerror(errno));
	fclose(file);
	return result;
}

static int decode_file(const struct decoder *decoder, const char *path, bool as_json)
{
	struct json_object *json = as_json ? new_object() : NULL;
	uint8_t *data = must_alloc(EVENT_LOG_MAX_BYTES, 1);
	struct bytes page = { data, 0 };
	struct problem problem;
	bool shown = read_page(path, data, &page.length, &problem) == 0 &&
		     decoder->show(page, json, &problem) == 0;

	free(data);
	if (shown) {
		view_finish(json);
		return EXIT_NOTHING_FAILED;
	}
	json_object_put(json);
	return cli_fail(EXIT_BAD_INPUT, "%s: %s", path, problem.text);
}

static int decode(const struct cli_call *call)
{
	for (size_t i = 0; i < COUNT_OF(decoders); i++) {
		if (strcmp(decoders[i].name, call->operands[0]) == 0)
			return decode_file(&decoders[i], call->operands[1],
					   cli_value(call, "json"));
	}
	return cli_fail(EXIT_BAD_INPUT,
			"lastgasp decode: unknown page \"%s\"; write identify, smart or event-log",
			call->operands[0]);
}

static const struct cli_command command = {
	.name = "decode",
	.operands = "identify|smart|event-log FILE",
	.min_operands = 2,
	.max_operands = 2,
	.about = "Decodes a raw page or its hex dump, as nvme-cli or a failing run saves it",
	.options = { { "json", NULL,
		       "Print one JSON object; 128-bit counters are decimal strings" } },
	.examples = { "lastgasp decode identify id-ctrl.bin",
		      "lastgasp decode event-log event-log.bin --json",
		      "nvme smart-log /dev/nvme0 -o binary | lastgasp decode smart -" },
	.run = decode,
};
CLI_COMMAND(command);
