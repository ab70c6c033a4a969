#include "reports/case_files.h"

#include <ctype.h>
#include <inttypes.h>
#include <libxml/parser.h>
#include <libxml/uri.h>

#include "harness/rules/judge/judge.h"
#include "harness/util/must_exist.h"
#include "reports/trace/vcd.h"

#define MAX_FIRST_ROUND_CASES 1000
#define MAX_STEM_BYTES 100

static const struct case_file_words words[CASE_FILE_COUNT] = {
	[CASE_FILE_VCD] = { "vcd", "Waveform", "vcd" },
	[CASE_FILE_IDENTIFY] = { "identify", "Identify", "identify.bin" },
	[CASE_FILE_SMART] = { "smart", "SMART log", "smart.bin" },
	[CASE_FILE_EVENT_LOG] = { "event_log", "Event log", "event-log.bin" },
	[CASE_FILE_TELEMETRY] = { "telemetry", "Telemetry log", "telemetry.bin" },
	[CASE_FILE_CONTROLLER_TELEMETRY] = { "controller_telemetry", "Controller's telemetry log",
					     "controller-telemetry.bin" },
	[CASE_FILE_BAD_BLOCKS] = { "bad_blocks", "Bad blocks", "bad-blocks.bin" },
};

const struct case_file_words *case_file_words(enum case_file file)
{
	return &words[file];
}

bool case_has_waveform(const struct case_result *result)
{
	return result->attempts > 0 || strcmp(result->begin.name, WHOLE_RUN_NAME) != 0;
}

char *path_as_uri(const char *path)
{
	xmlChar *escaped = must_exist(xmlURIEscapeStr(BAD_CAST path, BAD_CAST "/"));
	char *uri = must_copy_text((const char *)escaped);

	xmlFree(escaped);
	return uri;
}

/* Keeps only ASCII letters and digits, with dashes between. The case's number makes it unique. */
static char *file_name(const struct judged_case *judged, enum case_file file)
{
	char stem[MAX_STEM_BYTES + 2];
	size_t length = 0;
	bool apart = true;

	for (const char *at = judged->result->begin.name; *at && length < MAX_STEM_BYTES; at++) {
		bool plain = isascii(*at) && isalnum((unsigned char)*at);

		if (plain && apart)
			stem[length++] = '-';
		if (plain)
			stem[length++] = *at;
		apart = !plain;
	}
	return must_format("%s/cases/%04" PRIu64 "%.*s.%s", judged->slot->name, judged->number,
			   (int)length, stem, words[file].ending);
}

static void write_file(struct folder *folder, struct judged_case *judged, enum case_file file,
		       struct bytes page)
{
	struct outfile *output;

	if (file != CASE_FILE_VCD && page.length == 0)
		return;
	judged->files[file] = file_name(judged, file);
	output = outfile_open(folder, judged->files[file]);
	if (file == CASE_FILE_VCD)
		vcd_write(outfile_stream(output), judged);
	else
		fwrite(page.data, 1, page.length, outfile_stream(output));
	outfile_commit(output, false);
	outfile_close(output);
}

static void write_context(struct folder *folder, struct judged_case *judged)
{
	const struct case_context *context = judged->context;
	size_t count = case_context_bad_blocks(context, judged->result);
	char *blocks = NULL;
	size_t length = 0;
	FILE *out = must_exist(open_memstream(&blocks, &length));

	for (size_t i = 0; i < count; i++)
		fwrite(context->blocks[i]->block.data.data, 1,
		       context->blocks[i]->block.data.length, out);
	fclose(out);
	write_file(folder, judged, CASE_FILE_BAD_BLOCKS,
		   (struct bytes){ (uint8_t *)blocks, length });
	free(blocks);
	if (context->telemetry)
		write_file(folder, judged, CASE_FILE_TELEMETRY, context->telemetry->page.bytes);
	if (context->controller_telemetry)
		write_file(folder, judged, CASE_FILE_CONTROLLER_TELEMETRY,
			   context->controller_telemetry->page.bytes);
}

static bool is_due(struct case_files *files, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;

	if (case_is_troubled(result) &&
	    (finding_counts_add_case(&files->finding_counts, result) < CASES_WITH_FILES ||
	     judged->first_in_slot))
		return true;
	return result->begin.round <= 1 && judged->number <= MAX_FIRST_ROUND_CASES &&
	       (result->verdict != VERDICT_SKIP || result->attempts > 0);
}

void case_files_write(struct case_files *files, struct judged_case *judged)
{
	const struct event *identity = judged->source->identity;
	char *subfolder;

	if (!is_due(files, judged))
		return;
	subfolder = must_format("%s/cases", judged->slot->name);
	folder_add(files->folder, subfolder);
	free(subfolder);

	if (case_has_waveform(judged->result))
		write_file(files->folder, judged, CASE_FILE_VCD, (struct bytes){ 0 });
	if (judged->result->finding_count == 0)
		return;
	if (identity)
		write_file(files->folder, judged, CASE_FILE_IDENTIFY, identity->identity.identify);
	write_file(files->folder, judged, CASE_FILE_SMART, judged->pages[PAGE_SMART]);
	write_file(files->folder, judged, CASE_FILE_EVENT_LOG, judged->pages[PAGE_EVENT_LOG]);
	write_context(files->folder, judged);
}

void case_files_forget(struct judged_case *judged)
{
	for (int file = 0; file < CASE_FILE_COUNT; file++) {
		free(judged->files[file]);
		judged->files[file] = NULL;
	}
}
