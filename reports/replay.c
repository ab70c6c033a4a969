#include "reports/replay.h"

#include <inttypes.h>

#include "harness/rules/judge/judge.h"
#include "harness/timeline/copy.h"
#include "harness/timeline/file.h"
#include "harness/util/memory.h"
#include "reports/late_findings.h"
#include "reports/pcap.h"
#include "reports/totals.h"
#include "reports/trace/trace.h"
#include "reports/words.h"

struct replay {
	struct folder *folder;
	struct slot_report *slot;
	struct source *source;
	struct timeline_reader *reader;
	struct judge *judge;
	struct trace *trace;
	/* Opened by the first packet. */
	struct outfile *capture;
	/* The open case's, by `enum page_kind`. */
	struct event *pages[2];
	struct case_context context;
	int64_t latest_ns;
	uint64_t resumes;
	bool has_later_waivers;
	bool ended;
	struct case_result *stray;
	struct judged_case current;
};

struct replay *replay_open(struct folder *folder, struct slot_report *slot, struct source *source,
			   struct problem *problem)
{
	struct timeline_reader *reader = timeline_reader_open(source->path, problem);
	struct replay *replay;

	if (!reader)
		return NULL;
	replay = must_alloc(1, sizeof(*replay));
	*replay = (struct replay){
		.folder = folder,
		.slot = slot,
		.source = source,
		.reader = reader,
		.judge = judge_new(),
		.trace = trace_new(),
	};
	judge_share_lab_rules(replay->judge, slot->lab_rules);
	replay->current = (struct judged_case){
		.slot = slot,
		.source = source,
		.trace = replay->trace,
		.context = &replay->context,
		.epoch_unix_ms = source->run->run.started_unix_ms,
	};
	return replay;
}

static void keep_page(struct replay *replay, enum page_kind kind, const struct event *event)
{
	free(replay->pages[kind]);
	replay->pages[kind] = event ? event_copy(event) : NULL;
	replay->current.pages[kind] = event ? replay->pages[kind]->page.bytes : (struct bytes){ 0 };
}

static void forget_pages(struct replay *replay)
{
	keep_page(replay, PAGE_SMART, NULL);
	keep_page(replay, PAGE_EVENT_LOG, NULL);
}

static void capture_packet(struct replay *replay, const struct event *event)
{
	if (!replay->capture) {
		char *name = source_file_name(replay->source, replay->slot->name, "mctp", "pcap");

		replay->capture = outfile_open(replay->folder, name);
		pcap_write_header(outfile_stream(replay->capture));
		free(name);
	}
	pcap_write_packet(outfile_stream(replay->capture), replay->current.epoch_unix_ms, event);
}

static void observe(struct replay *replay, const struct event *event)
{
	trace_event(replay->trace, event);
	case_context_observe(&replay->context, event);
	data_totals_add(&replay->slot->data, event);
	replay->latest_ns = max_i64(replay->latest_ns, event->when.last_ns);
	replay->resumes += event->kind == EVENT_RESUME;
	if (event->kind == EVENT_CASE_BEGIN)
		forget_pages(replay);
	else if (event->kind == EVENT_PAGE && event->page.kind < PAGE_TELEMETRY)
		keep_page(replay, event->page.kind, event);
	else if (event->kind == EVENT_PACKET && replay->folder)
		capture_packet(replay, event);
	else if (event->kind == EVENT_RESUME && event->resume.unix_ms > 0)
		replay->current.epoch_unix_ms =
			event->resume.unix_ms - event->when.last_ns / NS_PER_MS;
}

/* They follow the timeline's own, so that a failure that was known before keeps its reason. */
static void give_later_waivers(struct replay *replay)
{
	const struct source *source = replay->source;

	replay->has_later_waivers = true;
	for (size_t i = source->waiver_count - source->later_waiver_count; i < source->waiver_count;
	     i++)
		judge_event(replay->judge, source->waivers[i]);
}

static void add_notes(const struct replay *replay)
{
	if (replay->resumes)
		totals_add_note(replay->slot,
				phrase("The run was resumed %s. An unfinished case was run again, "
				       "and what it had found before still counts.",
				       counted(replay->resumes, "time").text)
					.text);
	if (replay->source->later_waiver_count)
		totals_add_note(replay->slot,
				phrase("%s came after the run, from --waivers.",
				       counted(replay->source->later_waiver_count, "waiver").text)
					.text);
}

static void end_timeline(struct replay *replay)
{
	const struct slot_result *result = judge_finish(replay->judge, &replay->current.result);
	struct slot_report *slot = replay->slot;

	replay->ended = true;
	totals_add_timeline(slot, result);
	add_notes(replay);
	/* A case that was left open has taken all findings with it. */
	if (!replay->current.result) {
		forget_pages(replay);
		replay->current.result = replay->stray = late_findings_as_case(result);
	}
	slot->ended_unix_ms =
		max_i64(slot->ended_unix_ms, min_i64(replay->current.epoch_unix_ms, NEVER_NS) +
						     replay->latest_ns / NS_PER_MS);
	replay->source->judged_bytes = timeline_reader_offset(replay->reader);
	snprintf(replay->source->digest, sizeof(replay->source->digest), "%016" PRIx64,
		 timeline_reader_digest(replay->reader));
	if (replay->capture)
		outfile_commit(replay->capture, false);
}

int replay_advance(struct replay *replay, struct problem *problem)
{
	replay->current.result = NULL;
	while (!replay->ended && !replay->current.result) {
		struct event event;
		int status = timeline_reader_next(replay->reader, &event, problem);

		if (status < 0)
			return -1;
		if (status == 0) {
			end_timeline(replay);
		} else {
			if (!replay->has_later_waivers && event.kind != EVENT_RUN &&
			    event.kind != EVENT_WAIVER)
				give_later_waivers(replay);
			observe(replay, &event);
			replay->current.result = judge_event(replay->judge, &event);
		}
	}
	return 0;
}

struct judged_case *replay_case(struct replay *replay)
{
	return replay->current.result ? &replay->current : NULL;
}

bool replay_rule_applies(struct replay *replay, const char *rule)
{
	return !judge_why_none_applies(replay->judge, rule);
}

struct judged_case *replay_whole_run(struct replay *replay)
{
	forget_pages(replay);
	trace_free(replay->trace);
	replay->current.trace = replay->trace = trace_new();
	replay->current.result = judge_whole_run(replay->judge, replay->slot->times);
	return &replay->current;
}

void replay_close(struct replay *replay)
{
	if (!replay)
		return;
	forget_pages(replay);
	case_context_clear(&replay->context);
	free(replay->stray);
	outfile_close(replay->capture);
	trace_free(replay->trace);
	judge_free(replay->judge);
	timeline_reader_close(replay->reader);
	free(replay);
}
