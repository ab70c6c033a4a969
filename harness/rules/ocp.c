/* The OCP Datacenter NVMe SSD specification, for a drive that is declared to follow it. */
#include "harness/rules/evidence.h"
#include "harness/rules/examples.h"
#include "harness/rules/media_poll.h"
#include "harness/rules/needs.h"
#include "harness/util/text.h"

#define SHUTDOWN_LIMIT_NS (10 * NS_PER_S)
#define IDENTIFY_LIMIT_NS NS_PER_S
#define IO_LIMIT_NS (20 * NS_PER_S)
/* TTR-12: what rebuilding may take after a cut that was not safe. */
#define REBUILD_LIMIT_NS (120 * NS_PER_S)

enum { SHUTDOWN_TIME, TIME_TO_READY, PROTECTION };

/* What one write of CC.EN still owes. */
struct start {
	struct span enabled;
	bool owes_ready;
	bool owes_identify;
	bool owes_io;
	/* The least time that RDY took. */
	int64_t ready_ns;
};

struct ocp_state {
	/* The number of the latest shutdown that was judged. */
	uint64_t shutdowns[TIMELINE_MAX_CONTROLLERS];
	struct start starts[TIMELINE_MAX_CONTROLLERS];
	bool may_be_rebuilding;
	struct examples examples;
};

static const char *needs_ocp(const struct subject *subject)
{
	return subject->bench.declares.ocp == DECLARED_YES ?
		       NULL :
		       "the bench does not declare `ocp: true`";
}

static const char *needs_ocp_and_power(const struct subject *subject)
{
	return needs_ocp(subject) ? needs_ocp(subject) : needs_power(subject);
}

static const struct rule rules[] = {
	[SHUTDOWN_TIME] = {
		.info = {
			.name = "ocp.shutdown-time",
			.clause = "OCP Datacenter NVMe SSD 2.0, TTR-5",
			.fails_when = "A shutdown by CC.SHN takes more than 10 s.",
			.accepts = "A shutdown that a reset or a cut ends sooner, or that PLN# may have met.",
			.stricter_with = "`ocp: true` turns it on.",
		},
		.needs = "a shutdown by CC.SHN that is left to finish",
		.why_not = needs_ocp,
	},
	[TIME_TO_READY] = {
		.info = {
			.name = "ocp.time-to-ready",
			.clause = "OCP Datacenter NVMe SSD 2.0, TTR-1, TTR-2 and TTR-12",
			.fails_when = "Identify does not work within 1 s of CC.EN, or I/O within 20 s.",
			.accepts = "120 s for I/O after a cut that was not safe; any time that the host itself lets pass.",
			.stricter_with = "`ocp: true` turns it on.",
		},
		.needs = "an Identify or a Read soon after CC.EN",
		.why_not = needs_ocp,
	},
	[PROTECTION] = {
		.info = {
			.name = "ocp.power-loss-protection",
			.clause = "OCP Datacenter NVMe SSD 2.0, PLP-1 and INCS-4",
			.fails_when = "An acknowledged write is lost, or Incomplete Shutdowns in log C0h rises.",
			.accepts = "The loss of writes that were not acknowledged.",
			.stricter_with = "`ocp: true` turns it on.",
		},
		.needs = "a cut, with a write load before it or with log C0h",
		.why_not = needs_ocp_and_power,
	},
};

static void judge_shutdown(const struct scene *scene, int controller)
{
	const struct world *world = scene->world;
	const struct shutdown *shutdown = &world->functions[controller].shutdowns.latest;
	uint64_t *judged = &((struct ocp_state *)scene->state)->shutdowns[controller];
	struct span limit = span_at(shutdown->requested.last_ns + SHUTDOWN_LIMIT_NS);

	if (*judged == shutdown->number || shutdown->way != SHUTDOWN_WAY_CC ||
	    world_maybe_signaled(world, shutdown->requested))
		return;
	if (shutdown_outlasted(world, shutdown, SHUTDOWN_LIMIT_NS))
		note_shutdown(record_failure(scene, &rules[SHUTDOWN_TIME], "too-slow", limit,
					     "The shutdown%s was not complete after 10 s; it shall be.",
					     controller_phrase(world, controller).text),
			      shutdown);
	else if (!shutdown->complete)
		return;
	else if (span_elapsed(shutdown->requested, shutdown->completed).last_ns <= SHUTDOWN_LIMIT_NS)
		record_check(scene, &rules[SHUTDOWN_TIME]);
	*judged = shutdown->number;
}

static void record_slow_start(const struct scene *scene, int controller, const char *kind,
			      int64_t at_ns, const char *complaint, int64_t limit_ns)
{
	const struct start *start = &((struct ocp_state *)scene->state)->starts[controller];
	struct finding *finding = record_failure(
		scene, &rules[TIME_TO_READY], kind, span_at(at_ns),
		"At %s after CC.EN%s, %s; %s shall work within %s.",
		duration_text(at_ns - start->enabled.last_ns).text,
		controller_phrase(scene->world, controller).text, complaint,
		limit_ns == IDENTIFY_LIMIT_NS ? "Identify" : "I/O", duration_text(limit_ns).text);

	finding_note(finding, start->enabled.last_ns, "CC.EN set");
	finding_note(finding, at_ns, "%s", complaint);
}

static void judge_ready(const struct scene *scene, int controller, const struct event *event)
{
	struct start *start = &((struct ocp_state *)scene->state)->starts[controller];
	uint32_t csts = scene->world->functions[controller].registers.csts;
	bool changed = event->kind == EVENT_CSTS && event->controller == controller;
	int64_t waited_ns = changed ? event->when.first_ns : scene->world->watched_ns;

	if (!start->owes_ready)
		return;
	start->ready_ns = max_i64(0, waited_ns - start->enabled.last_ns);
	start->owes_ready = !(csts & CSTS_RDY);
	if (start->ready_ns > IDENTIFY_LIMIT_NS) {
		start->owes_ready = start->owes_identify = false;
		record_slow_start(scene, controller, "identify-late", waited_ns,
				  "CSTS.RDY still read 0", IDENTIFY_LIMIT_NS);
	}
}

/* The drive is charged with the wait for RDY and with the command's own time, and no more. */
static void judge_identify(const struct scene *scene, struct start *start,
			   const struct inband *command, struct span ended)
{
	int64_t own_ns = start->ready_ns + ended.first_ns - command->submitted.last_ns;

	start->owes_identify = false;
	if (own_ns > IDENTIFY_LIMIT_NS &&
	    command->submitted.last_ns - start->enabled.first_ns <= IDENTIFY_LIMIT_NS)
		record_slow_start(scene, command->controller, "identify-late", ended.first_ns,
				  "Identify had not completed", IDENTIFY_LIMIT_NS);
	else if (command->complete && command->status == NVME_SC_SUCCESS &&
		 ended.last_ns - start->enabled.first_ns <= IDENTIFY_LIMIT_NS)
		record_check(scene, &rules[TIME_TO_READY]);
}

static void judge_io(const struct scene *scene, struct start *start, const struct media_poll *poll)
{
	struct ocp_state *state = scene->state;
	const struct inband *command = poll->command;
	int64_t limit_ns = state->may_be_rebuilding ? REBUILD_LIMIT_NS : IO_LIMIT_NS;

	if (poll->ready && poll->by_read) {
		start->owes_io = false;
		if (command->completed.last_ns - start->enabled.first_ns <= limit_ns)
			record_check(scene, &rules[TIME_TO_READY]);
	} else if (!poll->ready && command->submitted.first_ns - start->enabled.last_ns > limit_ns) {
		start->owes_io = false;
		record_slow_start(scene, command->controller, "io-late", command->submitted.first_ns,
				  media_poll_complaint(poll), limit_ns);
	}
}

static void follow_commands(const struct scene *scene, const struct event *event)
{
	struct ocp_state *state = scene->state;
	struct start *start = &state->starts[event->controller];
	const struct inband *command = scene->world->news.command;
	struct media_poll poll = media_poll_of(scene->world, event);

	if (start->owes_identify && event->kind != EVENT_SUBMIT && command->submit.queue == 0 &&
	    command->submit.opcode == nvme_admin_identify)
		judge_identify(scene, start, command, event->when);
	if (poll.command && start->owes_io)
		judge_io(scene, start, &poll);
	if (poll.command && poll.by_read && poll.ready)
		state->may_be_rebuilding = false;
}

static void follow_starts(const struct scene *scene, const struct event *event)
{
	const struct world *world = scene->world;
	struct ocp_state *state = scene->state;

	for (int i = 0; i < world_controllers(world); i++)
		judge_ready(scene, i, event);
	if (event->kind == EVENT_POWER && event->power.on)
		state->may_be_rebuilding |= !last_cut_was_clean(world);
	if (event_stops_a_controller(world, event) ||
	    world_maybe_signaled(world, span_at(event->when.last_ns)))
		memset(state->starts, 0, sizeof(state->starts));
	else if (event_enables(world, event) &&
		 shst_of(world->functions[event->controller].registers.csts) == SHST_NORMAL)
		state->starts[event->controller] =
			(struct start){ event->when, true, true, true, 0 };
	else if (world->news.command)
		follow_commands(scene, event);
}

static bool lacks_acknowledged(const struct block_event *block)
{
	return block->state > BLOCK_TORN || block->found_write < block->acknowledged_write;
}

static void judge_read_back(const struct scene *scene, const struct event *event)
{
	static const struct damage lost = { &rules[PROTECTION], "write-lost",
					    "lost an acknowledged write, which shall survive",
					    lacks_acknowledged, true };
	const struct read_back_event *totals = &event->read_back;
	const struct ocp_state *state = scene->state;

	if (totals->acknowledged_bad)
		record_damage(scene, &state->examples, &lost, totals->acknowledged_bad, event->when);
	else if (totals->after_cut && totals->blocks[BLOCK_INTACT])
		record_check(scene, &rules[PROTECTION]);
}

static void on_event(const struct scene *scene, const struct event *event)
{
	if (needs_ocp(&scene->world->subject))
		return;
	for (int i = 0; i < world_controllers(scene->world); i++)
		judge_shutdown(scene, i);
	follow_starts(scene, event);
	examples_update(&((struct ocp_state *)scene->state)->examples, event);
	if (event->kind == EVENT_READ_BACK)
		judge_read_back(scene, event);
}

static void on_reading(const struct scene *scene, const struct reading *reading)
{
	uint32_t before = reading->before.incomplete_shutdowns;
	uint32_t after = reading->after.incomplete_shutdowns;

	if (!reading->has_before || !reading->before.has_incomplete_shutdowns ||
	    !reading->after.has_incomplete_shutdowns)
		return;
	if (after > before)
		note_reading(
			record_failure(
				scene, &rules[PROTECTION], "incomplete-shutdown", reading->when,
				"Incomplete Shutdowns in log C0h rose from %u to %u; the drive shall save all data and metadata whenever power goes.",
				before, after),
			reading);
	else if (reading->cut_count)
		record_check(scene, &rules[PROTECTION]);
}

const struct rule_group ocp_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct ocp_state),
	.on_event = on_event,
	.on_reading = on_reading,
};
