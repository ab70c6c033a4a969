/* The asynchronous event that announces a normal subsystem shutdown. */
#include "harness/rules/evidence.h"

/* Bits 15:0 of the result: type 011b (Immediate), information 00h. */
#define EVENT_TYPE_AND_INFORMATION 0xff07
#define SHUTDOWN_EVENT 0x0003

struct watch {
	/* Bit 15 of feature 0Bh, as TRACK_YES or TRACK_NO; 0 from a reset until it is set. */
	uint32_t enabled;
	/* No other bit of that feature is set. */
	bool others_masked;
	/* The latest Asynchronous Event Request that is outstanding, or 0. */
	uint64_t request_id;
	bool fetched;
	/* A subsystem shutdown began at SHST 00b, with that request fetched. */
	bool announced;
	struct shutdown shutdown;
};

static const char *needs_event(const struct subject *subject)
{
	const struct identity *identity = &subject->identities[0];

	return identity_has_subsystem_shutdown(identity) && identity->identify.has_shutdown_event
		       ? NULL
		       : "the drive does not report the Normal NVM Subsystem Shutdown event in "
			 "OAES";
}

static const struct rule rule = {
	.info = {
		.name = "shutdown.event",
		.clause = "NVMe Base 2.1, 3.6.3.1 and Figure 391; NVMe-MI 2.1, 5.11",
		.fails_when = "With bit 15 of feature 0Bh set, a normal subsystem shutdown reaches "
			      "10b before an outstanding Asynchronous Event Request has reported "
			      "it; or the event comes with that bit clear, or with no such shutdown.",
		.accepts = "No event from a controller that was not at SHST 00b; a request that "
			   "another event has used up, unless that is switched off.",
		.stricter_with = "",
	},
	.needs = "a subsystem shutdown with an Asynchronous Event Request outstanding",
	.why_not = needs_event,
};

static bool event_is_due(const struct watch *watch)
{
	return watch->announced && watch->enabled == TRACK_YES && !watch->shutdown.abrupt;
}

/* The request had not reported the event by the start of `event`. */
static bool judge_absence(const struct rule_context *context, const struct watch *watch,
			  const struct event *event)
{
	struct finding *finding;

	if (!watch->announced || !watch->shutdown.complete ||
	    !span_surely_before(watch->shutdown.completed, event->when))
		return false;
	if (!event_is_due(watch)) {
		record_check(context, &rule);
		return false;
	}
	finding =
		record_failure(context, &rule, "missing", watch->shutdown.completed,
			       "The subsystem shutdown was complete%s, and its event had not been "
			       "sent; it shall come before the controller shuts down.",
			       controller_phrase(context->world, event->controller).text);
	note_shutdown(finding, &watch->shutdown);
	finding_note(finding, event->when.first_ns, "the event request is still outstanding");
	return true;
}

static void judge_event(const struct rule_context *context, const struct watch *watch,
			const struct event *event)
{
	const struct world *world = context->world;
	const struct shutdowns *shutdowns = &world->functions[event->controller].shutdowns;
	bool masked = watch->enabled == TRACK_NO;
	bool unfounded = !shutdowns->by_subsystem || (watch->announced && watch->shutdown.abrupt);
	struct finding *finding;

	if (!masked && !unfounded) {
		if (!judge_absence(context, watch, event))
			record_check(context, &rule);
		return;
	}
	finding = record_failure(context, &rule, masked ? "masked" : "unfounded", event->when,
				 "The Normal NVM Subsystem Shutdown event was sent%s, though %s.",
				 controller_phrase(world, event->controller).text,
				 masked ? "bit 15 of feature 0Bh is clear"
					: "no normal subsystem shutdown had been requested");
	note_shutdown_in_force(finding, world, event->controller);
	finding_note(finding, event->when.last_ns, "event request completed with %08Xh",
		     event->complete.result);
}

/* Feature 0Bh has a bit for each SMART event, and for each Notice that an NVM subsystem sends. */
static void judge_other_event(const struct rule_context *context, const struct watch *watch,
			      const struct event *event)
{
	uint32_t type = bits_of(event->complete.result, 2, 0);
	struct finding *finding;

	if (!event_is_due(watch) || !watch->others_masked ||
	    (type != NVME_AER_SMART && type != NVME_AER_NOTICE))
		return;
	finding = record_failure(context, &rule, "other-event", event->when,
				 "The request that was to report the subsystem shutdown%s reported "
				 "an event of type %u instead, which feature 0Bh has switched off.",
				 controller_phrase(context->world, event->controller).text, type);
	note_shutdown(finding, &watch->shutdown);
	finding_note(finding, event->when.last_ns, "event request completed with %08Xh",
		     event->complete.result);
}

static void take_command(const struct rule_context *context, struct watch *watch,
			 const struct inband *command, const struct event *event)
{
	bool served = event->kind == EVENT_COMPLETE && command->status == NVME_SC_SUCCESS;

	if (event->kind == EVENT_COMPLETE && watch->request_id)
		watch->fetched |= event->complete.fetched_id >= watch->request_id;
	if (inband_sets_feature(command, NVME_FEAT_FID_ASYNC_EVENT)) {
		watch->enabled =
			served ? track_truth(command->submit.cdw11 & EVENT_CONFIG_SHUTDOWN) : 0;
		watch->others_masked = !(command->submit.cdw11 & ~EVENT_CONFIG_SHUTDOWN);
	}
	if (command->submit.opcode != nvme_admin_async_event)
		return;
	if (event->kind == EVENT_SUBMIT) {
		watch->request_id = command->submit.id;
		watch->fetched = watch->announced = false;
		return;
	}
	if (served && (command->result & EVENT_TYPE_AND_INFORMATION) == SHUTDOWN_EVENT)
		judge_event(context, watch, event);
	else if (served)
		judge_other_event(context, watch, event);
	else if (!served && command->submit.id == watch->request_id)
		judge_absence(context, watch, event);
	watch->request_id = 0;
	watch->fetched = watch->announced = false;
}

static void follow_shutdown(const struct world *world, int controller, struct watch *watch)
{
	const struct shutdown *latest = &world->functions[controller].shutdowns.latest;

	if (latest->number != watch->shutdown.number && !watch->announced)
		watch->announced = watch->fetched && latest->way != SHUTDOWN_WAY_CC &&
				   latest->found_in_use &&
				   !world_maybe_in_pls(world, span_at(latest->requested.first_ns));
	else if (latest->number != watch->shutdown.number)
		return;
	watch->shutdown = *latest;
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;
	const struct inband *command = world->changes.command;
	struct watch *watches = context->state;

	if (command && command->submit.queue == 0)
		take_command(context, &watches[command->controller], command, event);
	for (int i = 0; i < world_controllers(world); i++) {
		/* The request is recorded as unanswered only after its reset has begun. */
		if (world->changes.reset_began[i])
			watches[i].fetched = false;
		if (world->changes.reset_began[i] && !watches[i].announced)
			watches[i].enabled = 0;
		follow_shutdown(world, i, &watches[i]);
	}
}

const struct rule_group shutdown_event_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = TIMELINE_MAX_CONTROLLERS * sizeof(struct watch),
	.on_event = on_event,
};
