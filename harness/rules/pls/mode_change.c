#include "harness/rules/pls/mode_change.h"

#include "harness/rules/evidence.h"

#define RULE pls_rule(FQ_ABORTS_MODE_CHANGE)

/* With several controllers, PLA# does not show which of them is in the Processing state. */
static bool ended_in_processing(const struct world *world, const struct inband *command)
{
	const struct change *pla = track_latest(&world->lines.pla);
	struct span life = { command->submitted.first_ns, command->completed.last_ns };

	return pla->values == TRACK_YES && signaling_possible_participants(world) == 1 &&
	       command->submitted.last_ns <= pla->when.first_ns &&
	       command->completed.first_ns - POSTED_NS > pla->when.last_ns &&
	       track_surely(&world->functions[command->controller].shutdowns.asked, TRACK_NO,
			    life) &&
	       world_surely_no_reset(world, command->controller, life);
}

static void take_completion(const struct rule_context *context, struct mode_change *state,
			    const struct inband *command)
{
	const struct world *world = context->world;
	struct span life = { command->submitted.first_ns, command->completed.last_ns };
	const struct change *pla = track_latest(&world->lines.pla);
	/* A slow input's bounds reach back to before the edge of PLN# that it answers. */
	int64_t began_ns = pla->values == TRACK_YES
				   ? max_i64(pla->when.first_ns, world->signaling.edge_ns)
				   : world->signaling.edge_ns;

	if (!world_maybe_in_pls(world, life) ||
	    !track_surely(&world->commands.pls_mode, MODE_FQ, span_at(began_ns)))
		return;
	if (command->status == STATUS_POWER_LOSS) {
		record_check(context, RULE);
	} else if (!ended_in_processing(world, command)) {
		state->too_quick = true;
	} else if (!state->pending) {
		state->pending = true;
		state->command = *command;
		state->asserted = track_latest(&world->lines.pla)->when;
	}
}

static void judge(const struct rule_context *context, struct mode_change *state, int64_t held_ns)
{
	const struct inband *command = &state->command;
	struct finding *finding;

	state->pending = false;
	state->too_quick |= held_ns < command->completed.last_ns;
	if (held_ns < command->completed.last_ns)
		return;
	finding = record_failure(context, RULE, "not-aborted", command->completed,
				 "Set Features 1Bh ended with %s in the FQ Processing state; it "
				 "shall be aborted with status 05h.",
				 command->status ? status_phrase(command->status).text : "success");
	finding_note(finding, command->submitted.last_ns, "Set Features 1Bh submitted");
	finding_note(finding, state->asserted.last_ns, "PLA# asserted");
	finding_note(finding, command->completed.last_ns, "it completed");
}

void mode_change_update(const struct rule_context *context, struct mode_change *state,
			const struct event *event)
{
	const struct world *world = context->world;
	const struct inband *command = world->changes.command;

	if (event->kind == EVENT_COMPLETE && command &&
	    inband_sets_feature(command, FEATURE_PLS_CONFIG))
		take_completion(context, state, command);
	else if (state->pending && event->kind == EVENT_LINE && event->line.wire == WIRE_PLA)
		judge(context, state, event->when.first_ns);
	else if (state->pending && event->kind == EVENT_CASE_END)
		judge(context, state, world->watched_ns - world->subject.bench.line_slack_ns);
}
