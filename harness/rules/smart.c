/* The Unsafe Shutdowns count. */
#include "harness/rules/counts.h"
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/util/text.h"

#define CLAUSE "NVMe Base 2.1, 5.1.12.1.3, Unexpected Power Losses"

/* The series on cuts at 01b. docs/judging.md has the odds. */
#define UNCOUNTED_IN_A_ROW 3
#define EARLY_WITHIN_ONE_IN 2
#define UNSEEN_AT_MOST_ONE_IN 50

enum {
	COUNTS_UNSAFE,
	SPARES_SAFE,
	ABORT_KEEPS_MEDIA_DOWN,
	ISH_WAKE,
	ONLY_ON_POWER_LOSS
};

/* For normal shutdowns, and for abrupt ones. */
struct series {
	/* The least that a completed shutdown can have taken, once one has been measured. */
	bool measured;
	int64_t fastest_ns;
	/* When power went in the latest early cuts at 01b that added nothing. */
	int64_t uncounted_ns[UNCOUNTED_IN_A_ROW];
	int uncounted;
};

static const struct rule rules[] = {
	[COUNTS_UNSAFE] = {
		.info = {
			.name = "smart.counts-unsafe",
			.clause = CLAUSE,
			.fails_when = "A cut at 00b or 01b does not add exactly 1, after EPF or FQ "
				      "too. If SHST may have reached 10b unseen, it takes 3 such "
				      "cuts in a row, each early in its shutdown. Any cut makes the count fall, as when it does not carry.",
			.accepts = "0 before NVMe 2.0 once CC.SHN is written; 0 or 1 after a reset "
				   "that followed a shutdown, or with no enable since power-on.",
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
				      "shutdown.",
			.accepts = "0 or 1 if an ISH media command may have overlapped the "
				   "shutdown, if another controller is not shut down, or on NVMe "
				   "2.0 if the kind of shutdown does not suit CAP.CPS.",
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
			.accepts = "What smart.spares-safe accepts.",
			.stricter_with = "",
		},
		.needs = "a command that the drive aborts with 05h or 24h, then a cut at SHST 10b",
		.why_not = needs_ish_and_power,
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
		.needs = "a reset, a shutdown or PLN# between two readings of the counters, with "
			 "no cut",
	},
};

static void judge_without_cut(const struct scene *scene, const struct reading *reading)
{
	struct finding *finding;

	if (!reading->added) {
		if (reading->provoked)
			record_check(scene, &rules[ONLY_ON_POWER_LOSS]);
		return;
	}
	finding = record_failure(
		scene, &rules[ONLY_ON_POWER_LOSS], "moved",
		(struct span){ reading->before_when.first_ns, reading->when.last_ns },
		"Unsafe Shutdowns went from %s to %s with main power on throughout; only a loss of "
		"it shall count.",
		u128_text(reading->before.unsafe_shutdowns).text,
		u128_text(reading->after.unsafe_shutdowns).text);
	note_reading(finding, reading);
	if (scene->world->functions[0].resets.began.first_ns > reading->before_when.first_ns)
		note_reset(finding, scene->world, 0);
}

/* The fastest shutdown of that kind, or else of the other; 0 if none has been measured. */
static int64_t fastest_ns(const struct series *by_kind, bool abrupt)
{
	return by_kind[by_kind[abrupt].measured ? abrupt : !abrupt].fastest_ns;
}

/* One cut at 01b that adds nothing proves nothing: 10b may have come after the last read. */
static void judge_cut_at_01b(const struct scene *scene, const struct reading *reading)
{
	const struct cut *cut = &reading->cuts[0];
	struct series *series = (struct series *)scene->state + cut->shutdown.abrupt;
	int64_t usual_ns = fastest_ns(scene->state, cut->shutdown.abrupt);
	struct finding *finding;

	if (reading->added) {
		series->uncounted = 0;
		return;
	}
	record_miss(scene, &rules[COUNTS_UNSAFE],
		    "a cut at SHST 01b added nothing, but 10b may have come after the last read");
	if (span_elapsed(cut->shutdown.requested, cut->when).last_ns >
		    usual_ns / EARLY_WITHIN_ONE_IN ||
	    cut->unseen_ns > usual_ns / UNSEEN_AT_MOST_ONE_IN)
		return;
	series->uncounted_ns[series->uncounted++] = cut->when.last_ns;
	if (series->uncounted < UNCOUNTED_IN_A_ROW)
		return;
	series->uncounted = 0;
	finding = record_failure(scene, &rules[COUNTS_UNSAFE], "not-counted-at-01b", cut->when,
				 "%d cuts in a row at SHST 01b added nothing, each in the first "
				 "half of a shutdown that takes at least %s; each shall add 1.",
				 UNCOUNTED_IN_A_ROW, duration_text(usual_ns).text);
	note_reading(finding, reading);
	for (int i = 0; i < UNCOUNTED_IN_A_ROW - 1; i++)
		finding_note(finding, series->uncounted_ns[i],
			     "main power cut, SHST 01b; not counted");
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

static void on_reading(const struct scene *scene, const struct reading *reading)
{
	if (!reading->cut_count)
		judge_without_cut(scene, reading);
	if (reading->cut_count == 1 && reading->cuts[0].kind == CUT_LAST_SEEN_OCCURRING)
		judge_cut_at_01b(scene, reading);
	judge_count(scene, &rules[COUNTS_UNSAFE], reading, CIRCUMSTANCE_UNSAFE,
		    "a cut before SHST is 10b shall add exactly 1");
	judge_count(scene, &rules[SPARES_SAFE], reading, CIRCUMSTANCE_SAFE,
		    "a cut at SHST 10b shall add nothing");
	judge_count(scene, &rules[ABORT_KEEPS_MEDIA_DOWN], reading, CIRCUMSTANCE_AFTER_ABORT,
		    "an aborted command shall leave the media shut down, and a cut at 10b safe");
	judge_count(scene, &rules[ISH_WAKE], reading, CIRCUMSTANCE_AFTER_WAKE,
		    wake_demand(reading));
}

static void on_event(const struct scene *scene, const struct event *event)
{
	const struct shutdown *shutdown = scene->world->news.shutdown;
	struct series *series;
	int64_t took_ns;

	if (event->kind != EVENT_CSTS || !shutdown || !shutdown->found_in_use)
		return;
	series = (struct series *)scene->state + shutdown->abrupt;
	took_ns = span_elapsed(shutdown->requested, shutdown->completed).first_ns;
	series->fastest_ns = series->measured ? min_i64(series->fastest_ns, took_ns) : took_ns;
	series->measured = true;
}

const struct rule_group smart_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = 2 * sizeof(struct series),
	.on_event = on_event,
	.on_reading = on_reading,
};
