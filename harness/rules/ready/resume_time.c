/* How long the start after a normal shutdown and a power cycle takes. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/util/text.h"

/* Of controller 0, which is the one that reads. */
struct state {
	/* Power went after a complete normal shutdown, and nothing has been read since. */
	bool resuming;
	uint64_t enables_at_cut;
	/* The least time that the drive has kept the host waiting for RDY. */
	int64_t ready_ns;
	/* When the first Read was submitted, and until when none had been served; or 0. */
	int64_t first_read_ns;
	int64_t unserved_ns;
};

static const char *needs_rtd3r(const struct subject *subject)
{
	return subject->identities[0].identify.rtd3r_us ? needs_power(subject)
							: "the drive reports no RTD3R";
}

static const struct rule rule = {
	.info = {
		.name = "ready.within-rtd3r",
		.advisory = true,
		.clause = "NVMe Base 2.1, 8.1.17.4",
		.fails_when = "After a normal shutdown and a power cycle, the waits for RDY and for "
			      "the first Read add up to more than the reported RTD3R.",
		.accepts = "Any time until the link is up, which the relay and the host's rescan "
			   "hide; any time if RTD3R is 0, or after Power Loss Signaling.",
		.stricter_with = "",
	},
	.needs = "a Read after a normal shutdown and a power cycle",
	.why_not = needs_rtd3r,
};

static bool all_shut_down_normally(const struct world *world, struct span when)
{
	for (int i = 0; i < world_controllers(world); i++) {
		const struct function_state *function = &world->functions[i];
		const struct shutdown *shutdown = &function->shutdowns.latest;

		if (!shutdown->complete || shutdown->abrupt ||
		    shutdown->disturbed_ns < when.first_ns ||
		    shst_of(function->registers.csts) != SHST_COMPLETE)
			return false;
	}
	return !world->readiness.recovering;
}

static void judge(const struct rule_context *context, const struct state *state, struct span when)
{
	const struct world *world = context->world;
	int64_t limit_ns = world->subject.identities[0].identify.rtd3r_us * NS_PER_US;
	int64_t read_ns = max_i64(0, state->unserved_ns - state->first_read_ns);
	struct finding *finding;

	if (state->ready_ns + read_ns <= limit_ns) {
		record_check(context, &rule);
		record_assumption(context, &rule, "the time until the link is up is not counted");
		return;
	}
	finding = record_failure(context, &rule, "too-slow", when,
				 "RDY took at least %s and the first Read %s; together they should "
				 "be within the reported RTD3R of %s.",
				 duration_text(state->ready_ns).text, duration_text(read_ns).text,
				 duration_text(limit_ns).text);
	finding_note(finding, world->functions[0].registers.enabled_at.last_ns, "CC.EN set");
	finding_note(finding, state->first_read_ns, "first Read submitted");
	finding_note(finding, when.last_ns, "a Read was served");
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;
	const struct registers *registers = &world->functions[0].registers;
	const struct inband *command = world->changes.command;
	struct state *state = context->state;

	if (world->changes.reset_began[0])
		*state = (struct state){
			.resuming = world->changes.reset_began[0] == RESETTING_POWER &&
				    all_shut_down_normally(world, event->when),
			.enables_at_cut = registers->enables,
		};
	state->resuming = state->resuming && !world_maybe_in_operation(world, event->when);
	if (!state->resuming || event->controller != 0 ||
	    registers->enables == state->enables_at_cut)
		return;
	if (event->kind == EVENT_CSTS && (registers->csts & ~registers->previous_csts & CSTS_RDY))
		state->ready_ns = span_elapsed(registers->enabled_at, event->when).first_ns;
	if (event->kind != EVENT_COMPLETE || !command || !command->submit.queue ||
	    command->submit.opcode != nvme_cmd_read)
		return;
	state->first_read_ns = state->first_read_ns ?: command->submitted.last_ns;
	if (command->status != NVME_SC_SUCCESS) {
		state->unserved_ns = command->completed.first_ns;
		return;
	}
	/* The gap before a later Read is the host's own. */
	state->unserved_ns = state->unserved_ns ?: command->completed.first_ns;
	state->resuming = false;
	judge(context, state, event->when);
}

const struct rule_group ready_resume_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct state),
	.on_event = on_event,
};
