#include "harness/shell/transcript.h"

#include <inttypes.h>

#include "harness/shell/answers.h"
#include "harness/shell/registers.h"
#include "harness/shell/sent_commands.h"
#include "harness/spec/aem.h"
#include "harness/spec/registers.h"
#include "harness/util/memory.h"
#include "harness/util/must_exist.h"
#include "harness/util/text.h"
#include "reports/case_words.h"
#include "reports/terminal/colour.h"

#define TIME_COLUMNS 11
#define DETAIL_COLUMNS (TIME_COLUMNS + 8)

struct transcript {
	/* First, so that its functions can find the rest. */
	struct recorder_tap tap;
	struct finding_watcher watcher;
	struct channel *channel;
	bool colour;
	atomic_bool shows_findings;
	atomic_bool shows_events;
	/* Times count from the start of the latest case, as those of a finding's evidence do. */
	int64_t origin_ns;
	bool names_controllers;
	struct sent_commands *commands;
};

static struct phrase not_back_phrase(const struct not_back_event *not_back)
{
	static const char *const lacks[] = {
		[RETURN_DEVICE] = "it is not on the bus",
		[RETURN_CONFIG_SPACE] = "its configuration space reads all ones",
		[RETURN_REGISTERS] = "its registers read all ones",
		[RETURN_COMMANDS] = "it takes no commands",
	};

	return phrase("the drive has not come back: %s", lacks[not_back->stage]);
}

static struct phrase counters_phrase(const struct counters_event *counters)
{
	if (!counters->valid)
		return phrase("the counters cannot be read: %s", counters->problem);
	return phrase("Power Cycles %s, Unsafe Shutdowns %s",
		      u128_text(counters->power_cycles).text,
		      u128_text(counters->unsafe_shutdowns).text);
}

static struct phrase log_entry_phrase(const struct log_entry_event *entry)
{
	struct phrase code = entry->code ? phrase(", code %02Xh", entry->code) : phrase("%s", "");
	struct phrase bytes = phrase("%s", entry->information.length ? ", information" : "");

	for (size_t i = 0; i < entry->information.length; i++)
		bytes = phrase("%s %02x", bytes.text, entry->information.data[i]);
	return phrase("new event at byte %u of the log: type %02Xh%s%s", entry->offset,
		      entry->header.length ? entry->header.data[0] : 0, code.text, bytes.text);
}

static struct phrase aem_phrase(struct bytes list)
{
	struct phrase text = phrase("an Asynchronous Event Message");
	struct shutdown_occurrence occurrence;

	for (size_t at = 0; aem_next_shutdown(list, &at, &occurrence);)
		text = phrase("%s, SHST=%u%ub", text.text, bits_of(occurrence.shst, 1, 1),
			      bits_of(occurrence.shst, 0, 0));
	return text;
}

static struct phrase load_phrase(const struct load_event *load)
{
	return phrase("the %s has ended: %" PRIu64 " of %s acknowledged, %" PRIu64
		      " failed, %" PRIu64 " left in flight",
		      load->fill ? "fill" : "load", load->acknowledged,
		      counted(load->submitted, "write").text, load->failed, load->in_flight);
}

static struct phrase read_back_phrase(const struct read_back_event *read_back)
{
	static const char *const states[BLOCK_STATE_COUNT] = {
		[BLOCK_INTACT] = "intact",	 [BLOCK_LEGALLY_OLD] = "legally old",
		[BLOCK_LOST] = "lost",		 [BLOCK_TORN] = "torn",
		[BLOCK_MISPLACED] = "misplaced", [BLOCK_CORRUPT] = "corrupt",
	};
	struct phrase text = phrase("read back: %s intact",
				    counted(read_back->blocks[BLOCK_INTACT], "block").text);

	for (int state = BLOCK_INTACT + 1; state < BLOCK_STATE_COUNT; state++) {
		if (read_back->blocks[state])
			text = phrase("%s, %" PRIu64 " %s", text.text, read_back->blocks[state],
				      states[state]);
	}
	return text;
}

static struct phrase progress_phrase(const struct progress_event *progress)
{
	return phrase("%" PRIu64 " of %" PRIu64 " blocks %s, %s left", progress->done_blocks,
		      progress->blocks, progress->job == PROGRESS_FILL ? "filled" : "read",
		      long_duration_phrase(progress->left_ns).text);
}

/* What concerns one controller; or "". */
static struct phrase controller_phrase(const struct event *event)
{
	switch (event->kind) {
	case EVENT_REGISTER:
		return phrase("wrote %s",
			      register_phrase(event->reg.offset, event->reg.value).text);
	case EVENT_REGISTER_READ:
		return register_phrase(event->reg.offset, event->reg.value);
	case EVENT_CSTS:
		return register_phrase(NVME_REG_CSTS, event->csts.value);
	case EVENT_RESET:
		return phrase("a Function Level Reset begins");
	case EVENT_LINK:
		return phrase("the link is up%s",
			      event->link.host_reset ? ", after a reset by the host" : "");
	case EVENT_NOT_BACK:
		return not_back_phrase(&event->not_back);
	case EVENT_COUNTERS:
		return counters_phrase(&event->counters);
	default:
		return phrase("%s", "");
	}
}

/* What concerns the whole drive; or "". */
static struct phrase drive_event_phrase(const struct event *event)
{
	switch (event->kind) {
	case EVENT_LINE:
		return wire_phrase(event->line.wire, event->line.asserted);
	case EVENT_FRU:
		return phrase("the FRU device %s",
			      event->fru.answered ? "answers" : "does not answer");
	case EVENT_AEM:
		return aem_phrase(event->aem.data);
	case EVENT_LOG_ENTRY:
		return log_entry_phrase(&event->log_entry);
	case EVENT_LOG:
		return event->log.state == LOG_READ
			       ? phrase("%s", "")
			       : phrase("the event log cannot be used: %s", event->log.problem);
	case EVENT_LOAD_END:
		return load_phrase(&event->load);
	case EVENT_READ_BACK:
		return read_back_phrase(&event->read_back);
	case EVENT_PROGRESS:
		return progress_phrase(&event->progress);
	case EVENT_CONSOLE:
		return phrase("%s: %s", console_source_name(event->console.source),
			      event->console.text);
	default:
		return phrase("%s", "");
	}
}

static void print_time(const struct transcript *transcript, FILE *out, const struct event *event)
{
	fprintf(out, "%+*.6f s  ", TIME_COLUMNS,
		(double)(event->when.last_ns - transcript->origin_ns) / NS_PER_S);
}

static void print_line(const struct transcript *transcript, FILE *out, const struct event *event,
		       bool of_controller, const char *text)
{
	if (!*text)
		return;
	print_time(transcript, out, event);
	if (of_controller && transcript->names_controllers)
		fprintf(out, "  controller %d: %s\n", event->controller, text);
	else
		fprintf(out, "  %s\n", text);
}

static void print_details(FILE *out, const struct event *event, const struct answer_data *answer)
{
	char *text = NULL;
	size_t length;
	FILE *details = must_exist(open_memstream(&text, &length));

	if (event->kind == EVENT_FRU)
		answer_print_fru(details, event->fru.data);
	else
		answer_print(details, answer);
	fclose(details);
	for (char *rest = text, *line; (line = strsep(&rest, "\n")) && *line;)
		fprintf(out, "%*s%s\n", DETAIL_COLUMNS, "", line);
	free(text);
}

static void print_event(struct transcript *transcript, FILE *out, const struct event *event)
{
	struct command_report report = sent_commands_follow(transcript->commands, event);

	if (event->kind == EVENT_STEP) {
		print_time(transcript, out, event);
		fprintf(out, "%s\n", event->step.text);
	} else if (event->kind == EVENT_RIG_ERROR) {
		fprintf(out, "%s  %s\n", painted_verdict(VERDICT_ERROR, transcript->colour).text,
			event->rig_error.text);
	}
	print_line(transcript, out, event, true, controller_phrase(event).text);
	print_line(transcript, out, event, false, drive_event_phrase(event).text);
	print_line(transcript, out, event, report.is_in_band, report.text.text);
	if (report.data.bytes.length || event->kind == EVENT_FRU)
		print_details(out, event, &report.data);
}

static void on_event(struct recorder_tap *tap, const struct event *event)
{
	struct transcript *transcript = (struct transcript *)tap;

	if (event->kind == EVENT_CASE_BEGIN)
		transcript->origin_ns = event->when.first_ns;
	transcript->names_controllers |= event->controller > 0;
	if (!transcript->shows_events || event->kind == EVENT_PACKET)
		return;
	print_event(transcript, channel_begin_text(transcript->channel), event);
	channel_end_text(transcript->channel);
}

static void print_finding(const struct transcript *transcript, const char *case_name,
			  const struct finding *finding)
{
	struct case_result clock = { .when = span_at(transcript->origin_ns) };
	FILE *out = channel_begin_text(transcript->channel);

	fprintf(out, "%s  %s%s%s\n", painted_verdict(finding->verdict, transcript->colour).text,
		case_name, *case_name ? "  " : "", finding->rule->name);
	finding_print(out, &clock, finding);
	channel_end_text(transcript->channel);
}

static void on_finding(struct finding_watcher *watcher, const struct finding *finding)
{
	const struct transcript *transcript =
		(struct transcript *)((char *)watcher - offsetof(struct transcript, watcher));

	if (transcript->shows_findings)
		print_finding(transcript, "", finding);
}

/* This is the failure at which a run stops, and for which it opens the shell. */
static void on_case_end(struct recorder_tap *tap, const struct case_result *result)
{
	const struct transcript *transcript = (struct transcript *)tap;

	if (transcript->shows_findings || result->verdict != VERDICT_FAIL || result->waived)
		return;
	for (size_t i = 0; i < result->finding_count; i++)
		print_finding(transcript, result->begin.name, &result->findings[i]);
}

struct transcript *transcript_new(struct channel *channel, bool colour)
{
	struct transcript *transcript = must_alloc(1, sizeof(*transcript));

	transcript->tap = (struct recorder_tap){ on_event, on_case_end };
	transcript->watcher.found = on_finding;
	transcript->channel = channel;
	transcript->colour = colour;
	transcript->commands = sent_commands_new();
	return transcript;
}

void transcript_free(struct transcript *transcript)
{
	if (transcript)
		sent_commands_free(transcript->commands);
	free(transcript);
}

void transcript_follow(struct transcript *transcript, struct recorder *recorder)
{
	recorder_set_tap(recorder, &transcript->tap);
	judge_watch(recorder_judge(recorder), &transcript->watcher);
}

void transcript_show_findings(struct transcript *transcript)
{
	transcript->shows_findings = true;
}

void transcript_show_events(struct transcript *transcript)
{
	transcript->shows_events = true;
}
