/*
 * One line of a timeline: something that the harness did or saw.
 *
 * Events come in the order in which the harness learned of them, which their spans may not
 * follow. Two things always hold:
 *  - An action is announced before any effect of it is recorded. One that takes time has an
 *    opening event (SWITCH, RESET, OOB_REQUEST) and a closing one (LINE, LINK, OOB_SENT).
 *  - Every CSTS value on record is known to have held until `watched_ns`. For whatever was seen
 *    rather than done, `watched_ns` is at or after the moment at which the host saw it.
 *
 * Strings are never NULL and have been through `text_clean`. Strings and bytes belong to the
 * sender, and last until the sink returns.
 */
#pragma once

#include "harness/timeline/event_drive.h"
#include "harness/timeline/event_expect.h"
#include "harness/timeline/event_run.h"

/* The number in each timeline's first line. */
#define TIMELINE_FORMAT 2

enum event_kind {
	EVENT_RUN,
	EVENT_WAIVER,
	EVENT_IDENTITY,
	EVENT_CASE_BEGIN,
	/*
	 * The drive is in the known state and the steps start, for the first time or again. From
	 * here to the next ATTEMPT or CASE_END come the steps, then the return to the known state.
	 */
	EVENT_ATTEMPT,
	EVENT_STEP,
	/* The attempt's last step is over, and the return to the known state begins. */
	EVENT_STEPS_END,
	EVENT_CASE_END,
	/* The run goes on after a crash. An open case is void, and all state is unknown again. */
	EVENT_RESUME,
	EVENT_RIG_ERROR,
	EVENT_RUN_END,

	EVENT_REGISTER,
	EVENT_CSTS,
	/* A Function Level Reset begins. The next LINK of that controller ends it. */
	EVENT_RESET,
	EVENT_LINK,
	EVENT_NOT_BACK,
	/* An output starts to switch. */
	EVENT_SWITCH,
	/* An output has switched, or an input has changed. */
	EVENT_LINE,
	EVENT_POWER,

	EVENT_SUBMIT,
	EVENT_COMPLETE,
	EVENT_UNANSWERED,

	EVENT_OOB_REQUEST,
	EVENT_OOB_SENT,
	EVENT_OOB_RESPONSE,
	EVENT_OOB_UNANSWERED,
	EVENT_PACKET,
	EVENT_FRU,

	EVENT_COUNTERS,
	EVENT_LOG_ENTRY,
	EVENT_LOG,
	EVENT_PAGE,

	EVENT_LOAD_BEGIN,
	EVENT_LOAD_END,
	EVENT_BLOCK,
	EVENT_READ_BACK,
	EVENT_LOAD_COMMAND,
	EVENT_NAMESPACE,
	EVENT_BAD_REGION,
	EVENT_PROGRESS,

	/* The host read a register other than CSTS, and got `reg.value`. */
	EVENT_REGISTER_READ,
	/* A line of text from beside the drive. No rule reads it. */
	EVENT_CONSOLE,

	EVENT_EXPECT,
	EVENT_REQUIRE,

	EVENT_AEM,

	EVENT_KIND_COUNT,
};

struct event {
	enum event_kind kind;
	/* The slot's PCI function that it concerns, from 0. */
	int controller;
	struct span when;
	int64_t watched_ns;
	union {
		struct run_event run;
		struct waiver_event waiver;
		struct expect_event expect;
		struct require_event require;
		struct identity_event identity;
		struct case_begin_event case_begin;
		struct attempt_event attempt;
		struct step_event step;
		struct console_event console;
		struct case_end_event case_end;
		struct resume_event resume;
		struct rig_error_event rig_error;
		struct run_end_event run_end;
		struct register_event reg;
		struct csts_event csts;
		struct link_event link;
		struct not_back_event not_back;
		struct line_event line; /* SWITCH and LINE */
		struct power_event power;
		struct submit_event submit;
		struct complete_event complete;
		struct unanswered_event unanswered; /* UNANSWERED and OOB_UNANSWERED */
		struct oob_request_event oob_request;
		struct oob_sent_event oob_sent;
		struct oob_response_event oob_response;
		struct aem_event aem;
		struct packet_event packet;
		struct fru_event fru;
		struct counters_event counters;
		struct log_entry_event log_entry;
		struct log_event log;
		struct page_event page;
		struct load_event load; /* LOAD_BEGIN and LOAD_END */
		struct load_command_event load_command;
		struct namespace_event ns;
		struct bad_region_event bad_region;
		struct progress_event progress;
		struct block_event block;
		struct read_back_event read_back;
	};
};

struct event_sink {
	void (*put)(struct event_sink *sink, const struct event *event);
};
