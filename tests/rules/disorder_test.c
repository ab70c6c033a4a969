/* A stored timeline may have been edited, so any sequence of well-typed events has to be safe. */
#include "harness/util/random.h"
#include "tests/rules/script.h"

#define EVENTS 8000
#define PICK(random, array) ((array)[random_below(random, COUNT_OF(array))])

static uint8_t noise[4096];

static int64_t any_moment(struct random *random, int64_t now_ns)
{
	static const int64_t extremes[] = { INT64_MIN, -1, 0, NEVER_NS, INT64_MAX };

	if (random_one_in(random, 1000))
		return PICK(random, extremes);
	return now_ns + random_between(random, -MS, MS);
}

static struct bytes any_bytes(struct random *random)
{
	static const size_t lengths[] = { 0, 3, 16, 17, 4096 };
	size_t length = PICK(random, lengths);

	return (struct bytes){ length ? noise + sizeof(noise) - length : NULL, length };
}

static void fill_drive_event(struct event *event, struct random *random)
{
	static const uint32_t offsets[] = { NVME_REG_CC, NVME_REG_CC, NVME_REG_NSSR,
					    REGISTER_NSSD };
	static const uint32_t words[] = { 0,	      1,	   2,	      3,      5,
					  9,	      0x49,	   0x1b,      0x4001, 0x8000,
					  NSSR_RESET, NSSD_NORMAL, UINT32_MAX };
	static const uint16_t statuses[] = { 0, 0, 0, 0x05, 0x24, 0x109, 0xffff };
	uint64_t id = random_below(random, 4);
	uint32_t word = PICK(random, words);
	uint8_t small = (uint8_t)random_below(random, 13);
	bool flag = random_one_in(random, 2);

	switch (event->kind) {
	case EVENT_REGISTER:
		event->reg = (struct register_event){ PICK(random, offsets), word };
		break;
	case EVENT_CSTS:
		event->csts.value = word;
		break;
	case EVENT_SWITCH:
	case EVENT_LINE:
		event->line = (struct line_event){ small % (WIRE_POWER_SENSE + 1), flag };
		break;
	case EVENT_POWER:
		event->power.on = flag;
		break;
	case EVENT_SUBMIT:
		event->submit =
			(struct submit_event){ id,   flag,	small, 1, word, PICK(random, words),
					       word, .cdw13 = 0 };
		break;
	case EVENT_COMPLETE:
		event->complete = (struct complete_event){ id,	 flag, PICK(random, statuses), flag,
							   word, word, any_bytes(random) };
		break;
	case EVENT_UNANSWERED:
	case EVENT_OOB_UNANSWERED:
		event->unanswered = (struct unanswered_event){ id, flag };
		break;
	case EVENT_OOB_REQUEST:
		event->oob_request =
			(struct oob_request_event){ .id = id,
						    .type = random_below(random, OOB_PCIE + 1),
						    .slot = (uint8_t)word,
						    .opcode = small,
						    .flags = (uint8_t)random_next(random),
						    .word0 = word };
		break;
	case EVENT_OOB_SENT:
		event->oob_sent = (struct oob_sent_event){ id, small > 0 };
		break;
	case EVENT_OOB_RESPONSE:
		event->oob_response =
			(struct oob_response_event){ id,
						     flag ? OOB_FINAL : small % (OOB_MALFORMED + 1),
						     span_at(any_moment(random, 0)),
						     small == 0,
						     PICK(random, statuses),
						     word,
						     any_bytes(random) };
		break;
	case EVENT_AEM:
		event->aem.data = any_bytes(random);
		break;
	case EVENT_FRU:
		event->fru = (struct fru_event){ flag, any_bytes(random) };
		break;
	case EVENT_COUNTERS:
		event->counters = (struct counters_event){ .valid = small > 0,
							   .problem = "",
							   .power_cycles = flag,
							   .unsafe_shutdowns = id,
							   .has_incomplete_shutdowns = flag,
							   .incomplete_shutdowns = word };
		break;
	case EVENT_LOG_ENTRY:
		event->log_entry = (struct log_entry_event){ .offset = word,
							     .revision = small,
							     .controller_id = flag,
							     .code = 8,
							     .information_bytes = word,
							     .information = any_bytes(random) };
		break;
	case EVENT_LOG:
		event->log = (struct log_event){
			.state = small % (LOG_MALFORMED + 1),
			.baseline = small == 0,
			.dropped_events = flag,
			.events = word,
			.bytes = word,
			.problem = "",
		};
		break;
	default:
		break;
	}
}

static void fill_event(struct event *event, struct random *random, const struct script *s)
{
	switch (event->kind) {
	case EVENT_RUN:
		event->run = s->run;
		event->run.controllers = (int)random_below(random, 7) - 1;
		event->run.declares.media_returns_within_ns = any_moment(random, MS);
		break;
	case EVENT_WAIVER:
		event->waiver = (struct waiver_event){ "pel.oob-bit", "**a*", "" };
		break;
	case EVENT_EXPECT:
		event->expect =
			(struct expect_event){ "", { "LAB-1", EXPECT_MAX, .time = "ready" } };
		break;
	case EVENT_IDENTITY:
		event->identity = s->identity;
		event->identity.give_up_ns = any_moment(random, MS);
		if (random_one_in(random, 4))
			event->identity.identify = any_bytes(random);
		break;
	case EVENT_CASE_BEGIN:
		event->case_begin =
			(struct case_begin_event){ "a[", "",	    " pel.oob-bit  none", "", 0,
						   0,	 WINDOW_OOB };
		break;
	case EVENT_STEP:
		event->step.text = "";
		break;
	case EVENT_CASE_END:
		event->case_end =
			(struct case_end_event){ .outcome = random_below(random, 4), .reason = "" };
		break;
	case EVENT_RIG_ERROR:
		event->rig_error.text = "";
		break;
	default:
		fill_drive_event(event, random);
	}
}

TEST_EACH(any_sequence_of_events_gives_a_verdict_for_each_case, 12)
{
	struct random random = { (uint64_t)_i };
	struct script *s = script_new();
	const struct case_result *unfinished;
	const struct slot_result *slot;
	uint64_t ended = 0;

	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = (uint8_t)random_next(&random);
	s->identify[110] = 3;
	s->run.declares.ocp = DECLARED_YES;
	if (_i % 4)
		script_start(s);
	for (int i = 0; i < EVENTS; i++) {
		struct event event;

		memset(&event, 0, sizeof(event));
		event.kind = random_below(&random, EVENT_KIND_COUNT);
		if (event.kind == EVENT_RESUME && !random_one_in(&random, 20))
			continue;
		event.controller = random_one_in(&random, 4) ? (int)random_below(&random, 4) : 0;
		s->now_ns += random_between(&random, 0, 300 * MS);
		event.when = (struct span){ any_moment(&random, s->now_ns),
					    any_moment(&random, s->now_ns) };
		event.watched_ns = any_moment(&random, s->now_ns);
		fill_event(&event, &random, s);
		ended += event.kind == EVENT_CASE_END;
		if ((judge_event(s->judge, &event) != NULL) != (event.kind == EVENT_CASE_END))
			ck_abort_msg("event %d gave a result, or failed to", i);
	}
	slot = judge_finish(s->judge, &unfinished);
	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		ended -= slot->cases[verdict];
	ck_assert_uint_eq(ended + (unfinished != NULL), 0);
	script_free(s);
}
