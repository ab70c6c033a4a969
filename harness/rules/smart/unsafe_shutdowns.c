/* The Unsafe Shutdowns count. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/smart/counts.h"
#include "harness/rules/smart/early_cuts.h"

#define CLAUSE "NVMe Base 2.1, 5.1.12.1.3, Unexpected Power Losses"

enum {
	COUNTS_UNSAFE,
	SPARES_SAFE,
	ABORT_KEEPS_MEDIA_DOWN,
	ISH_WAKE,
	ONLY_ON_POWER_LOSS
};

struct state {
	struct early_cuts early_cuts;
	/* What media commands without ISH have got so far, by SHST when they were received. */
	bool served_during;
	bool served_after;
	bool aborted;
};

static const char *never_aborts(const struct rule_context *context)
{
	const struct state *state = context->state;

	return state->served_during && state->served_after && !state->aborted
		       ? "the drive serves media commands during and after a shutdown and aborts "
			 "none, which is its vendor's choice"
		       : NULL;
}

static const struct rule rules[] = {
	[COUNTS_UNSAFE] = {
		.info = {
			.name = "smart.counts-unsafe",
			.clause = CLAUSE,
			.fails_when = "A cut at 00b or 01b does not add exactly 1, after EPF or FQ "
				      "too. If SHST may have reached 10b unseen, it takes 3 such "
				      "cuts in a row, each early in its shutdown. Any cut makes the "
				      "count fall, as when it does not carry. A cut that no other rule is about adds more than 1.",
			.accepts = "0 before NVMe 2.0 once CC.SHN is written. 0 or 1 from a controller "
				   "at 10b while another is not, and when SHST could not be read. "
				   "0 at 00b is a warning after a reset that followed a shutdown, or "
				   "with no enable since power-on; also before RDY in the first 10 ms after CC.EN, or before NVMe 2.1.",
			.stricter_with = "",
		},
		.needs = "a cut at SHST 00b or 01b of a controller that was in use, with counters "
			 "before and after",
		.why_not = needs_power,
	},
	[SPARES_SAFE] = {
		.info = {
			.name = "smart.spares-safe",
			.clause = CLAUSE,
			.fails_when = "A cut at 10b adds anything, after a normal or an abrupt "
				      "shutdown, or a subsystem shutdown that has outlived a lesser reset.",
			.accepts = "0 or 1 if an ISH media command may have overlapped the shutdown, or if another controller is not shut down. Until the drive has spared such a cut: 0 or 1 if CAP.CPS covers a controller that the bench may not list, or before NVMe 2.1 calls for another kind of shutdown that the drive has.",
			.stricter_with = "",
		},
		.needs = "a cut with every controller at SHST 10b, by the kind of shutdown that "
			 "CAP.CPS calls for, and no ISH media command",
		.why_not = needs_power,
	},
	[ABORT_KEEPS_MEDIA_DOWN] = {
		.info = {
			.name = "smart.abort-keeps-media-down",
			.clause = "NVMe-MI 2.1, 8.5, aborted media commands; " CLAUSE,
			.fails_when = "A cut at 10b adds to the count after a command that was "
				      "aborted with 05h or 24h.",
			.accepts = "What smart.spares-safe accepts. A drive that aborts nothing is "
				   "skipped.",
			.stricter_with = "",
		},
		.needs = "a command that the drive aborts with 05h or 24h, then a cut at SHST 10b",
		.why_not = needs_ish_and_power,
		.why_nothing_to_judge = never_aborts,
	},
	[ISH_WAKE] = {
		.info = {
			.name = "smart.ish-wake",
			.clause = "NVMe-MI 2.1, 8.5, media out of shutdown; " CLAUSE,
			.fails_when = "A cut at 10b after a media command with ISH = 1 adds more "
				      "than 1, or contradicts what is declared.",
			.accepts = "0 and 1 alike, since the drive may put its media back into "
				   "shutdown.",
			.stricter_with = "`media_after_ish: stays-awake` demands 1 if the command "
					 "began at 10b; `media_returns_within` demands 0 once that "
					 "time has passed.",
		},
		.needs = "a media command with ISH=1 that is served during a shutdown, then a cut "
			 "at SHST 10b",
		.why_not = needs_ish_and_power,
	},
	[ONLY_ON_POWER_LOSS] = {
		.info = {
			.name = "smart.only-on-power-loss",
			.clause = CLAUSE,
			.fails_when = "The count moves though main power was not lost.",
			.accepts = "",
			.stricter_with = "",
		},
		.needs = "a reset, a shutdown, PLN# or a change of auxiliary power between two readings of the counters, with "
			 "no cut",
	},
};

static void judge_without_cut(const struct rule_context *context, const struct reading *reading)
{
	struct finding *finding;

	if (!reading->added) {
		if (reading->provoked)
			record_check(context, &rules[ONLY_ON_POWER_LOSS]);
		return;
	}
	finding = record_failure(
		context, &rules[ONLY_ON_POWER_LOSS], "moved",
		(struct span){ reading->before_when.first_ns, reading->when.last_ns },
		"Unsafe Shutdowns went from %s to %s with main power on throughout; only a loss of "
		"it shall count.",
		u128_text(reading->before.unsafe_shutdowns).text,
		u128_text(reading->after.unsafe_shutdowns).text);
	note_reading(finding, reading);
	if (context->world->functions[reading->controller].resets.began.first_ns >
	    reading->before_when.first_ns)
		note_reset(finding, context->world, reading->controller);
}

static void judge_idle_cuts(const struct rule_context *context, const struct reading *reading)
{
	if (reading->added < reading->least ||
	    reading->added >= reading->least + reading->idle_cuts ||
	    context->world->cuts.misses_plain_cuts)
		return;
	note_reading(record_warning(context, &rules[COUNTS_UNSAFE], "idle-not-counted",
				    reading->cuts[reading_cuts_kept(reading) - 1].when,
				    "A cut at SHST 00b before the controller was enabled added "
				    "nothing. Figure 206 counts every cut at 00b, but Figure 85 "
				    "lets such a controller be ready for power-off."),
		     reading);
}

static const char *wake_demand(const struct reading *reading)
{
	if (reading->added < reading->least)
		return "the media is declared to stay awake after an ISH command, so the cut shall "
		       "add 1";
	if (reading->added <= reading->cut_count)
		return "the media is declared to be back in shutdown by then, so the cut shall add "
		       "nothing";
	return "a cut after an ISH wake shall add 0 or 1";
}

static void on_reading(const struct rule_context *context, const struct reading *reading)
{
	struct state *state = context->state;

	if (!reading->cut_count)
		judge_without_cut(context, reading);
	judge_idle_cuts(context, reading);
	early_cuts_judge(&state->early_cuts, context, &rules[COUNTS_UNSAFE], reading);
	if (reading->cut_count && reading->cuts[0].scope_in_doubt && reading->added)
		for (int rule = SPARES_SAFE; rule <= ISH_WAKE; rule++)
			record_miss(context, &rules[rule],
				    "a cut at SHST 10b was counted, but CAP.CPS may call for "
				    "another kind of shutdown, or for a controller that the bench "
				    "does not list");
	judge_count(context, &rules[COUNTS_UNSAFE], reading, CIRCUMSTANCE_UNSAFE,
		    "a cut before SHST is 10b shall add exactly 1");
	judge_count(context, &rules[SPARES_SAFE], reading, CIRCUMSTANCE_SAFE,
		    "a cut at SHST 10b shall add nothing");
	judge_count(context, &rules[ABORT_KEEPS_MEDIA_DOWN], reading, CIRCUMSTANCE_AFTER_ABORT,
		    "an aborted command shall leave the media shut down, and a cut at 10b safe");
	judge_count(context, &rules[ISH_WAKE], reading, CIRCUMSTANCE_AFTER_WAKE,
		    wake_demand(reading));
	judge_count(context, &rules[ONLY_ON_POWER_LOSS], reading, CIRCUMSTANCE_NO_CUT,
		    "it has moved with no cut before, and only a loss of main power shall count");
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct state *state = context->state;

	if (event->kind == EVENT_CSTS && context->world->changes.shutdown)
		early_cuts_measure(&state->early_cuts, context->world->changes.shutdown);
}

static void on_exchange(const struct rule_context *context, const struct exchange *command)
{
	struct state *state = context->state;
	uint32_t shst;

	if (!command->maybe_in_shutdown)
		return;
	state->aborted |= exchange_was_aborted(command);
	if (!command->accesses_media || command->ish || !exchange_was_served(command))
		return;
	shst = world_shst(context->world, command->controller, command->sent);
	state->served_during |= shst == SHST_OCCURRING;
	state->served_after |= shst == SHST_COMPLETE;
}

const struct rule_group smart_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct state),
	.uses = USES(COUNTERS),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_CSTS),
	.on_exchange = on_exchange,
	.on_reading = on_reading,
};
