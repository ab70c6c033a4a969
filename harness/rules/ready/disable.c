/* How long RDY takes to clear. */
#include "harness/rules/evidence.h"
#include "harness/util/text.h"

struct watch {
	/* CC.EN was cleared with RDY set, and nothing else has happened to the controller since. */
	bool awaited;
	bool in_subsystem_shutdown;
	struct span disabled;
};

static const char *needs_timeout(const struct subject *subject)
{
	return NVME_CAP_TO(subject->identities[0].cap) ? NULL : "CAP.TO is 0";
}

static const struct rule rule = {
	.info = {
		.name = "ready.disable",
		.clause = "NVMe Base 2.1, 3.1.4 (CAP.TO and CSTS.RDY), 3.6.3 and 3.7.2",
		.fails_when = "RDY is still set CAP.TO after CC.EN was cleared.",
		.accepts = "A subsystem shutdown without CAP.NSSES; registers that read all ones. "
			   "`epf.port` judges a reset under Power Loss Signaling.",
		.stricter_with = "",
	},
	.routine = true,
	.needs = "a Controller Reset of a ready controller",
	.why_not = needs_timeout,
};

static bool maybe_in_subsystem_shutdown(const struct function_state *function)
{
	return function->shutdowns.by_subsystem && track_is(&function->shutdowns.asked, TRACK_YES);
}

static void report(const struct rule_context *context, int controller, const struct watch *watch,
		   int64_t set_until_ns, int64_t limit_ns)
{
	struct finding *finding = record_failure(
		context, &rule, watch->in_subsystem_shutdown ? "in-subsystem-shutdown" : "too-slow",
		span_at(watch->disabled.last_ns + limit_ns),
		"RDY%s was still set %s after CC.EN was cleared; it shall clear within the CAP.TO "
		"of %s.",
		controller_phrase(context->world, controller).text,
		duration_text(set_until_ns - watch->disabled.last_ns).text,
		duration_text(limit_ns).text);

	note_shutdown_in_force(finding, context->world, controller);
	finding_note(finding, watch->disabled.last_ns, "CC.EN cleared");
	finding_note(finding, set_until_ns, "RDY still set");
}

static void judge(const struct rule_context *context, int controller, const struct event *event)
{
	const struct world *world = context->world;
	const struct function_state *function = &world->functions[controller];
	const struct identity *identity = &world->subject.identities[controller];
	struct watch *watch = (struct watch *)context->state + controller;
	int64_t limit_ns = (int64_t)NVME_CAP_TO(identity->cap) * READY_TIMEOUT_UNIT_NS;
	int64_t set_until_ns = min_i64(world->watched_ns, event->when.first_ns);
	bool readable = function->registers.csts != CSTS_DEAD_LINK;
	bool excused;

	if (!watch->awaited && !world->changes.reset_began[controller])
		return;
	excused = world_maybe_in_pls(world, event->when) ||
		  (maybe_in_subsystem_shutdown(function) && !(identity->cap & CAP_NSSES));
	if (world->changes.reset_began[controller] == RESETTING_CONTROLLER) {
		*watch = (struct watch){ limit_ns && readable && !excused &&
						 function->resets.open == RESETTING_CONTROLLER,
					 maybe_in_subsystem_shutdown(function), event->when };
		return;
	}
	if (!watch->awaited)
		return;
	watch->awaited = !excused && readable && function->resets.open == RESETTING_CONTROLLER;
	if (!excused && set_until_ns > watch->disabled.last_ns + limit_ns) {
		report(context, controller, watch, set_until_ns, limit_ns);
		watch->awaited = false;
	} else if (!(function->registers.csts & CSTS_RDY) &&
		   span_elapsed(watch->disabled, event->when).last_ns <= limit_ns) {
		record_check(context, &rule);
	}
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	for (int i = 0; i < world_controllers(context->world); i++)
		judge(context, i, event);
}

const struct rule_group ready_disable_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = TIMELINE_MAX_CONTROLLERS * sizeof(struct watch),
	.on_event = on_event,
};
