/* Whether ISH slows a shutdown, which only a series can show. docs/judging.md has the odds. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/util/text.h"

#define PAIRS_NEEDED 8
#define SERIES_KEPT 4
#define TOLERANCE_PERCENT 5

/* What has to be equal for two shutdowns to be compared. */
struct conditions {
	int controller;
	enum shutdown_way way;
	bool abrupt;
	uint64_t bytes_written;
	uint8_t opcode;
	uint32_t word0;
	uint32_t data_length;
	uint64_t other_requests;
};

struct sample {
	struct conditions conditions;
	bool ish;
	struct span took;
	int64_t at_ns;
};

/* Of the shutdowns with one value of ISH. */
struct extremes {
	struct sample fastest;
	struct sample slowest;
};

struct series {
	int pairs;
	struct extremes by_ish[2];
};

/* What has happened since a controller was last enabled. */
struct trial {
	uint64_t bytes_written;
	uint64_t media_commands;
	uint64_t other_requests;
	struct exchange command;
	/* It had ISH and was refused, so it asked nothing of the media. */
	bool refused;
	/* The shutdown before this one, if it waits for its partner. */
	bool has_unpaired;
	struct sample unpaired;
};

struct state {
	struct trial trials[TIMELINE_MAX_CONTROLLERS];
	struct series series[SERIES_KEPT];
};

static const struct rule rule = {
	.info = {
		.name = "ish.keeps-shutdown-time",
		.clause = "NVMe-MI 2.1, 8.5, media commands started at SHST 01b, ISH = 1",
		.fails_when = "In 8 interleaved pairs with equal load and traffic, every shutdown "
			      "with an ISH command at 01b is slower than every one without, by "
			      "more than 5% and by more than the spread of those without.",
		.accepts = "Jitter. Slower but within a reported RTD3E is a warning.",
		.stricter_with = "",
	},
	.needs = "8 pairs of shutdowns after equal loads, each with the same media command "
		 "received at SHST 01b, once with ISH=1 and once without",
	.why_not = needs_ish,
};

static bool same_conditions(const struct conditions *a, const struct conditions *b)
{
	return a->controller == b->controller && a->way == b->way && a->abrupt == b->abrupt &&
	       a->bytes_written == b->bytes_written && a->opcode == b->opcode &&
	       a->word0 == b->word0 && a->data_length == b->data_length &&
	       a->other_requests == b->other_requests;
}

static void note_extremes(struct finding *finding, const struct extremes *extremes)
{
	finding_note(finding, extremes->fastest.at_ns, "fastest with ISH=%d: at least %s",
		     extremes->fastest.ish, duration_text(extremes->fastest.took.first_ns).text);
	finding_note(finding, extremes->slowest.at_ns, "slowest with ISH=%d: at most %s",
		     extremes->slowest.ish, duration_text(extremes->slowest.took.last_ns).text);
}

static void judge_series(const struct scene *scene, const struct series *series, struct span when)
{
	const struct extremes *plain = &series->by_ish[false];
	const struct extremes *with_ish = &series->by_ish[true];
	int controller = plain->fastest.conditions.controller;
	int64_t rtd3e_ns =
		scene->world->subject.identities[controller].identify.rtd3e_us * NS_PER_US;
	int64_t usual_ns = plain->slowest.took.last_ns;
	int64_t tolerance_ns = max_i64(usual_ns / 100 * TOLERANCE_PERCENT,
				       usual_ns - plain->fastest.took.first_ns);
	int64_t delay_ns = with_ish->fastest.took.first_ns - usual_ns;
	bool within_rtd3e = with_ish->slowest.took.first_ns <= rtd3e_ns;
	struct finding *finding;

	if (delay_ns <= tolerance_ns) {
		record_check(scene, &rule);
		return;
	}
	finding = (within_rtd3e ? record_warning : record_failure)(
		scene, &rule, "slower", when,
		"In %d pairs, every shutdown with an ISH command took at least %s longer than any "
		"without, against a tolerance of %s%s; ISH shall not lengthen it.",
		PAIRS_NEEDED, duration_text(delay_ns).text, duration_text(tolerance_ns).text,
		within_rtd3e ? ", though still within RTD3E" : "");
	note_extremes(finding, plain);
	note_extremes(finding, with_ish);
}

/* The series with these conditions; failing that, the shortest, emptied. */
static struct series *series_for(struct state *state, const struct conditions *conditions)
{
	struct series *shortest = &state->series[0];

	for (struct series *series = state->series; series < state->series + SERIES_KEPT;
	     series++) {
		if (series->pairs &&
		    same_conditions(&series->by_ish[0].fastest.conditions, conditions))
			return series;
		if (series->pairs < shortest->pairs)
			shortest = series;
	}
	shortest->pairs = 0;
	return shortest;
}

static void add_sample(struct series *series, const struct sample *sample)
{
	struct extremes *extremes = &series->by_ish[sample->ish];

	if (!series->pairs || sample->took.first_ns < extremes->fastest.took.first_ns)
		extremes->fastest = *sample;
	if (!series->pairs || sample->took.last_ns > extremes->slowest.took.last_ns)
		extremes->slowest = *sample;
}

static void pair_up(const struct scene *scene, struct trial *trial, const struct sample *sample)
{
	struct series *series;

	if (!trial->has_unpaired || trial->unpaired.ish == sample->ish ||
	    !same_conditions(&trial->unpaired.conditions, &sample->conditions)) {
		trial->has_unpaired = true;
		trial->unpaired = *sample;
		return;
	}
	trial->has_unpaired = false;
	series = series_for(scene->state, &sample->conditions);
	add_sample(series, &trial->unpaired);
	add_sample(series, sample);
	if (++series->pairs == PAIRS_NEEDED) {
		judge_series(scene, series, span_at(sample->at_ns));
		series->pairs = 0;
	}
}

static void take_shutdown(const struct scene *scene, int controller,
			  const struct shutdown *shutdown)
{
	struct trial *trial = &((struct state *)scene->state)->trials[controller];
	const struct exchange *command = &trial->command;
	struct sample sample = {
		.conditions = { controller, shutdown->way, shutdown->abrupt, trial->bytes_written,
				command->request.opcode, command->request.word0,
				command->request.data_length, trial->other_requests },
		.ish = command->ish,
		.took = span_elapsed(shutdown->requested, shutdown->completed),
		.at_ns = shutdown->completed.last_ns,
	};

	if (trial->media_commands == 1 && !trial->refused && shutdown->found_in_use &&
	    world_shst(scene->world, controller, command->sent) == SHST_OCCURRING &&
	    !world_endpoint_disturbed(scene->world, command->sent))
		pair_up(scene, trial, &sample);
}

static void take_request(const struct world *world, struct trial *trial, int controller,
			 const struct exchange *exchange)
{
	if (!track_is(&world->functions[controller].shutdowns.asked, TRACK_YES))
		return;
	if (exchange->accesses_media && exchange->controller == controller) {
		trial->media_commands++;
		trial->command = *exchange;
		trial->refused = false;
	} else {
		trial->other_requests++;
	}
}

static void on_event(const struct scene *scene, const struct event *event)
{
	const struct world *world = scene->world;
	struct state *state = scene->state;

	if (event->kind == EVENT_CASE_BEGIN)
		memset(state, 0, sizeof(*state));
	if (world->news.shutdown)
		take_shutdown(scene, event->controller, world->news.shutdown);
	for (int i = 0; i < world_controllers(world); i++) {
		struct trial *trial = &state->trials[i];

		if (event->kind == EVENT_LOAD_END)
			trial->bytes_written +=
				event->load.acknowledged * event->load.bytes_per_write;
		else if (event->kind == EVENT_OOB_SENT && event->oob_sent.acknowledged &&
			 world->news.exchange_touched)
			take_request(world, trial, i, world->news.exchange_touched);
		else if (event->kind == EVENT_REGISTER && event->controller == i &&
			 world->functions[i].registers.enabled_at.first_ns ==
				 event->when.first_ns &&
			 !(event->reg.value & CC_SHN))
			trial->bytes_written = trial->media_commands = trial->other_requests = 0;
	}
}

static void on_exchange(const struct scene *scene, const struct exchange *exchange)
{
	struct trial *trial = &((struct state *)scene->state)->trials[exchange->controller];

	if (exchange->ish && exchange->request.id == trial->command.request.id)
		trial->refused = exchange_was_refused(exchange);
}

const struct rule_group ish_shutdown_time_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct state),
	.on_event = on_event,
	.on_exchange = on_exchange,
};
