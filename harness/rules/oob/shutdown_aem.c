/* The Shutdown Status event, from the AE Sync that enables it to the one that disables it. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"
#include "harness/spec/aem.h"
#include "harness/util/text.h"

/* Twice the time within which an endpoint has to notice an event. */
#define START_NOTICED_NS (2 * NS_PER_S)

/* What has been reported since the controller's latest shutdown was requested. */
struct reports {
	uint64_t shutdown_number;
	bool start;
	int ends;
};

struct watch {
	bool enabled;
	struct span synced;
	int generation;
	/* Something may have kept an occurrence from the host. */
	bool may_be_lost;
	/* Since the Sync, such a shutdown may have been in force. */
	bool of_controller[TIMELINE_MAX_CONTROLLERS];
	bool of_subsystem;
	struct reports reports[TIMELINE_MAX_CONTROLLERS];
};

static const char *needs_event(const struct subject *subject)
{
	const char *reason = needs_endpoint(subject);

	if (reason || subject->identities[0].has_shutdown_aem)
		return reason;
	return "the Management Endpoint does not have the Shutdown Status event, or the adapter "
	       "cannot receive it";
}

static const struct rule rule = {
	.info = {
		.name = "oob.shutdown-aem",
		.clause = "NVMe-MI 2.1, 4.4 and 5.2.4; Figures 63 and 65, event 02h",
		.fails_when = "With the Shutdown Status event enabled, the end of a shutdown is not "
			      "reported within 5 s, or the start of one that lasts over 2 s is not "
			      "reported; or a report has the wrong scope or values, or comes twice.",
		.accepts = "A report in an AEM or in the answer to an AEM Ack; only the end of a "
			   "shorter shutdown; a report of SHST 00b. On NVMe-MI 2.0 it is a warning.",
		.stricter_with = "",
	},
	.needs = "a shutdown that starts and completes with the event enabled, and no reset until "
		 "it is disabled",
	.why_not = needs_event,
};

static struct finding *explain(struct finding *finding, const struct watch *watch,
			       const struct world *world, int controller)
{
	finding_note(finding, watch->synced.last_ns, "the Shutdown Status event was enabled");
	note_shutdown_in_force(finding, world, controller);
	return finding;
}

/* Returns what is wrong with the occurrence, or NULL. */
static const char *flaw_of(const struct world *world, const struct watch *watch, int controller,
			   const struct shutdown_occurrence *occurrence, int64_t seen_ns)
{
	bool wide = occurrence->scope == AE_SCOPE_SUBSYSTEM;
	struct span since_sync = { watch->synced.first_ns, seen_ns };
	uint32_t values = 0;

	for (int i = 0; i < world_controllers(world); i++)
		values |= wide || i == controller ? world_shst(world, i, since_sync) : 0;
	/* 01b may have lasted less than the time between two reads. */
	if (values & SHST_NORMAL && (watch->of_subsystem || watch->of_controller[controller]))
		values |= SHST_OCCURRING;
	if (!occurrence->has_status)
		return "it lacks the byte with SHST";
	if (!(values & 1U << occurrence->shst))
		return "SHST has not had that value";
	if (wide && !watch->of_subsystem)
		return "no subsystem shutdown was requested";
	if (!wide &&
	    (occurrence->scope != AE_SCOPE_CONTROLLER || !watch->of_controller[controller]))
		return "no controller shutdown was requested there";
	if (occurrence->subsystem_type != wide &&
	    !(watch->of_subsystem && watch->of_controller[controller]))
		return "CSTS.ST has the other value";
	return NULL;
}

static void take_occurrence(const struct rule_context *context, int controller,
			    const struct shutdown_occurrence *occurrence, struct span when)
{
	const struct world *world = context->world;
	struct watch *watch = context->state;
	const char *flaw = flaw_of(world, watch, controller, occurrence, when.last_ns);

	if (flaw) {
		finding_note(
			explain(failure_since_mi_2_1(context)(
					context, &rule, "wrong-report", when,
					"A Shutdown Status event has scope %Xh, SHST %s and ST "
					"%d%s; %s.",
					occurrence->scope, shst_text(1U << occurrence->shst),
					occurrence->subsystem_type,
					controller_phrase(world, controller).text, flaw),
				watch, world, controller),
			when.last_ns, "the event was reported");
		watch->may_be_lost = true;
	}
	for (int i = 0; i < world_controllers(world); i++) {
		bool wide = occurrence->scope == AE_SCOPE_SUBSYSTEM;

		if ((!wide && i != controller) ||
		    wide == (world->functions[i].shutdowns.latest.way == SHUTDOWN_WAY_CC))
			continue;
		watch->reports[i].start |= occurrence->shst == NVME_CSTS_SHST_OCCUR;
		watch->reports[i].ends += occurrence->shst == NVME_CSTS_SHST_CMPLT;
	}
}

/* -1 for a controller that the bench does not list. */
static int controller_of(const struct world *world, const struct shutdown_occurrence *occurrence)
{
	if (occurrence->scope != AE_SCOPE_CONTROLLER)
		return 0;
	for (int i = 0; i < world_controllers(world); i++) {
		if (world->subject.identities[i].identify.controller_id ==
		    occurrence->controller_id)
			return i;
	}
	return -1;
}

static void take_list(const struct rule_context *context, struct bytes list, struct span when)
{
	struct watch *watch = context->state;
	struct shutdown_occurrence occurrence;

	watch->may_be_lost |= aem_generation(list) < 0 || aem_overflowed(list);
	for (size_t at = 0; aem_next_shutdown(list, &at, &occurrence);) {
		int controller = controller_of(context->world, &occurrence);

		if (controller >= 0 && (occurrence.shst || !occurrence.has_status))
			take_occurrence(context, controller, &occurrence, when);
	}
}

static void judge_shutdown(const struct rule_context *context, int controller, int64_t until_ns)
{
	const struct world *world = context->world;
	const struct watch *watch = context->state;
	const struct reports *reports = &watch->reports[controller];
	const struct shutdown *shutdown = &world->functions[controller].shutdowns.latest;
	struct evidence_phrase where = controller_phrase(world, controller);
	int64_t lasted_ns = shutdown->completed.first_ns - shutdown->requested.last_ns;
	/* An earlier shutdown's end may have been reported late. */
	bool only_one = shutdown->number == reports->shutdown_number + 1;
	struct finding *finding = NULL;

	if (!shutdown->complete || !span_surely_before(watch->synced, shutdown->requested) ||
	    shutdown->disturbed_ns < until_ns || !only_one)
		return;
	if (!reports->ends && until_ns - shutdown->completed.last_ns < AEM_TIME_LIMIT_NS)
		return;
	if (!reports->ends)
		finding = failure_since_mi_2_1(context)(
			context, &rule, "end-missing", shutdown->completed,
			"SHST had been 10b for %s%s, and no Shutdown Status event had reported it; "
			"one shall.",
			duration_text(until_ns - shutdown->completed.last_ns).text, where.text);
	else if (reports->ends > 1)
		finding = failure_since_mi_2_1(context)(context, &rule, "repeated",
							shutdown->completed,
							"The end of one shutdown was reported %d "
							"times%s; it shall be reported once.",
							reports->ends, where.text);
	else if (!reports->start && lasted_ns > START_NOTICED_NS)
		finding = failure_since_mi_2_1(context)(context, &rule, "start-missing",
							shutdown->requested,
							"A shutdown took %s%s, and no Shutdown "
							"Status event reported its start; one "
							"shall.",
							duration_text(lasted_ns).text, where.text);
	else
		record_check(context, &rule);
	if (finding)
		explain(finding, watch, world, controller);
}

/* The answer to this Sync shows that the adapter was still receiving. */
static void judge_at_disabling(const struct rule_context *context, const struct exchange *sync)
{
	const struct world *world = context->world;
	const struct watch *watch = context->state;
	struct span span = { watch->synced.first_ns, sync->began_ns };

	if (watch->may_be_lost || !exchange_was_served(sync) ||
	    world_endpoint_disturbed(world, span) ||
	    !track_surely(&world->exchanges.reachable, TRACK_YES, span) ||
	    track_maybe(&world->exchanges.paused[0], TRACK_YES, span))
		return;
	for (int i = 0; i < world_controllers(world); i++)
		judge_shutdown(context, i, sync->began_ns);
}

static void follow_shutdowns(struct watch *watch, const struct world *world)
{
	for (int i = 0; i < world_controllers(world); i++) {
		const struct shutdowns *shutdowns = &world->functions[i].shutdowns;

		if (!track_is(&shutdowns->asked, TRACK_YES))
			continue;
		watch->of_controller[i] |= shutdowns->by_controller;
		watch->of_subsystem |= shutdowns->by_subsystem;
	}
}

static void start_watching(struct watch *watch, const struct world *world,
			   const struct exchange *sync)
{
	*watch = (struct watch){ .enabled = exchange_was_served(sync),
				 .synced = { sync->began_ns, sync->ended.last_ns },
				 .generation = -1,
				 .may_be_lost = world_maybe_in_shutdown(world, sync->window) };
	for (int i = 0; i < world_controllers(world); i++)
		watch->reports[i].shutdown_number = world->functions[i].shutdowns.latest.number;
	follow_shutdowns(watch, world);
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	const struct oob_request_event *request = &exchange->request;
	struct watch *watch = context->state;

	if (!request_is(request, OOB_MI, MI_OPCODE_CONFIGURATION_SET) ||
	    bits_of(request->word0, 7, 0) != MI_NMD0_ASYNC_EVENT)
		return;
	/* The timeline does not hold the list that a case's own command has sent. */
	if (request->origin.by_step) {
		watch->enabled = false;
	} else if (request->word0 == MI_NMD0_ENABLE_AE) {
		start_watching(watch, context->world, exchange);
	} else if (watch->enabled && request->sent_bytes == AEM_ACK_BYTES) {
		take_list(context, exchange->data, exchange->ended);
	} else if (watch->enabled) {
		judge_at_disabling(context, exchange);
		watch->enabled = false;
	}
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct watch *watch = context->state;

	if (!watch->enabled)
		return;
	follow_shutdowns(watch, context->world);
	if (event->kind != EVENT_AEM)
		return;
	if (aem_generation(event->aem.data) < 0) {
		watch->may_be_lost = true;
	} else if (aem_generation(event->aem.data) != watch->generation) {
		watch->generation = aem_generation(event->aem.data);
		take_list(context, event->aem.data, event->when);
	}
}

const struct rule_group oob_shutdown_aem_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct watch),
	.on_event = on_event,
	.on_exchange = on_exchange,
};
