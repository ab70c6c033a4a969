/* What the two health polls show of a shutdown. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"
#include "harness/spec/controller_health.h"

/* In the changed flags of a controller, and in the composite status. */
#define FLAG_SHST (1U << 2)
#define FLAG_CSTS (1U << 8)
#define ENTRY_AT_FLAGS 9
#define SUBSYSTEM_AT_COMPOSITE 4

/* One controller's changed flag for SHST. A span that ends at 0 is none. */
struct shst_flag {
	/* The latest change of SHST that was seen. */
	struct span changed;
	/* The latest poll that may have cleared the flag. */
	struct span cleared;
	/* That poll surely did, and SHST has not changed since. */
	bool is_clear;
	/* The latest change that surely took the flag from 0 to 1. */
	struct span rose;
};

struct health {
	struct shst_flag flags[TIMELINE_MAX_CONTROLLERS];
	int64_t composite_cleared_ns;
	/* Auxiliary power has changed, which may have reset the endpoint's copy of the status. */
	bool copy_may_be_reset;
};

static const char *needs_mi_1_2(const struct subject *subject)
{
	const char *reason = needs_endpoint(subject);

	return reason || subject_after_mi_1_1(subject) ? reason
						       : "the drive reports NVMe-MI 1.1 or older";
}

static const struct rule rule = {
	.info = {
		.name = "oob.health-poll",
		.clause = "NVMe-MI 2.1, 5.3 and 5.6, Figures 97, 98 and 107",
		.fails_when = "Controller Health Status Poll shows an SHST or RDY that CSTS did not have meanwhile. A change of SHST does not set the changed flags, or their rise the composite status; or Clear Changed Flags leaves them set.",
		.accepts = "Anything after an endpoint reset. The flags are judged from NVMe-MI 2.0 on, where a fault in them is a warning. A wrong SHST after an ISH command is left to `ish.keeps-shst`.",
		.stricter_with = "",
	},
	.needs = "an answer to Controller Health Status Poll while SHST is steady",
	.why_not = needs_mi_1_2,
};

static bool clears(const struct exchange *poll, uint8_t opcode)
{
	return request_is(&poll->request, OOB_MI, opcode) &&
	       (poll->request.word1 & MI_NMD1_CLEAR_FLAGS);
}

/* Whether the flags that the poll shows have been kept since `since`, as far as the host can tell.
 */
static bool flags_kept(const struct world *world, const struct exchange *poll, struct span since)
{
	for (int i = 0; i < EXCHANGES_KEPT; i++) {
		const struct exchange *other = &world->exchanges.recent[i];

		if (other->state == EXCHANGE_OPEN && clears(other, poll->request.opcode))
			return false;
	}
	return since.last_ns && world_mi_at_least(world, 2, 0) &&
	       span_surely_before(since, poll->window) &&
	       track_surely(&world->exchanges.reachable, TRACK_YES,
			    (struct span){ since.first_ns, poll->window.last_ns }) &&
	       !world_endpoint_disturbed(world,
					 (struct span){ since.first_ns, poll->window.last_ns });
}

static void judge_status(const struct rule_context *context, const struct exchange *poll,
			 int controller, struct mi_controller_health shown)
{
	const struct world *world = context->world;
	const struct registers *registers = &world->functions[controller].registers;
	uint32_t shst = shst_of(NVME_SET(shown.shutdown_status, CSTS_SHST));
	uint32_t in_band = world_shst(world, controller, poll->window);
	uint32_t opposite = track_truth(!shown.ready);
	struct finding *finding;

	/* Only what CSTS was seen to hold counts, so that a wrong CSTS is not blamed twice. */
	if (!(shst & (in_band | track_during(&registers->shst, poll->window)))) {
		if (world->wakes.maybe || world->wakes.ish_without_media.state)
			return;
		finding = record_failure(
			context, &rule, "wrong-shst", poll->ended,
			"Controller Health Status Poll shows SHST %s%s, while CSTS.SHST is %s.",
			shst_text(shst), controller_phrase(world, controller).text,
			shst_text(in_band));
	} else if (world->watched_ns >= poll->window.last_ns &&
		   world_surely_no_reset(world, controller, poll->window) &&
		   track_surely(&registers->ready, opposite, poll->window) &&
		   track_surely(&registers->enabled, opposite, poll->window)) {
		finding = record_failure(
			context, &rule, "wrong-ready", poll->ended,
			"Controller Health Status Poll shows RDY %d%s, while CSTS.RDY is %d.",
			shown.ready, controller_phrase(world, controller).text, !shown.ready);
	} else {
		if (in_band == shst)
			record_check(context, &rule);
		return;
	}
	note_shutdown_in_force(finding, world, controller);
	note_exchange(finding, poll);
}

static void judge_flags(const struct rule_context *context, const struct exchange *poll,
			int controller, unsigned shown)
{
	const struct health *health = context->state;
	const struct shst_flag *flag = &health->flags[controller];
	const struct world *world = context->world;
	struct span since_cleared = { flag->cleared.first_ns, poll->window.last_ns };
	uint32_t shst = world_shst(world, controller, since_cleared);
	struct finding *finding;

	if (flag->changed.first_ns > flag->cleared.last_ns &&
	    flags_kept(world, poll, flag->changed) && (~shown & (FLAG_SHST | FLAG_CSTS))) {
		finding = failure_since_mi_2_1(context)(
			context, &rule, "flag-missing", poll->ended,
			"SHST changed%s, and the changed flags are %04Xh; SHST and CSTS, bits 2 "
			"and 8, shall be set.",
			controller_phrase(world, controller).text, shown);
		finding_note(finding, flag->changed.last_ns, "SHST changed");
		note_exchange(finding, poll);
	} else if (flag->is_clear && flags_kept(world, poll, flag->cleared) &&
		   (shown & FLAG_SHST) && (shst == SHST_NORMAL || shst == SHST_COMPLETE) &&
		   world_surely_no_reset(world, controller, since_cleared)) {
		finding = failure_since_mi_2_1(context)(
			context, &rule, "flag-not-cleared", poll->ended,
			"The SHST changed flag is set%s, though it was cleared and SHST has stayed "
			"at %s.",
			controller_phrase(world, controller).text, shst_text(shst));
		finding_note(finding, flag->cleared.last_ns, "poll with Clear Changed Flags");
		note_exchange(finding, poll);
	}
}

/* The entry of that controller in the response; or NULL. */
static const uint8_t *entry_of(const struct world *world, const struct exchange *poll,
			       int controller)
{
	const struct identity *identity = &world->subject.identities[controller];

	for (size_t at = 0; identity->known && at + MI_HEALTH_ENTRY_BYTES <= poll->data.length;
	     at += MI_HEALTH_ENTRY_BYTES)
		if (mi_controller_health_of(poll->data.data + at).controller_id ==
		    identity->identify.controller_id)
			return poll->data.data + at;
	return NULL;
}

static void take_controller_poll(const struct rule_context *context, const struct exchange *poll)
{
	bool sound = exchange_was_served(poll) && !poll->disturbed;
	struct health *health = context->state;

	for (int i = 0; i < world_controllers(context->world); i++) {
		const uint8_t *entry = sound ? entry_of(context->world, poll, i) : NULL;
		struct shst_flag *flag = &health->flags[i];

		if (entry && !health->copy_may_be_reset)
			judge_status(context, poll, i, mi_controller_health_of(entry));
		if (!clears(poll, MI_OPCODE_CONTROLLER_HEALTH))
			continue;
		if (entry)
			judge_flags(context, poll, i, get_le16(entry + ENTRY_AT_FLAGS));
		flag->cleared = poll->window;
		flag->is_clear = entry && span_surely_before(flag->changed, poll->window);
		/* A flag that never rose says nothing about the composite status. */
		if (entry && !(get_le16(entry + ENTRY_AT_FLAGS) & FLAG_SHST))
			flag->rose = (struct span){ 0 };
	}
}

static void take_subsystem_poll(const struct rule_context *context, const struct exchange *poll)
{
	struct health *health = context->state;
	bool lacks_flag = exchange_was_served(poll) && !poll->disturbed &&
			  poll->data.length >= SUBSYSTEM_AT_COMPOSITE + 2 &&
			  !(get_le16(poll->data.data + SUBSYSTEM_AT_COMPOSITE) & FLAG_SHST);

	for (int i = 0; lacks_flag && i < world_controllers(context->world); i++) {
		struct span rose = health->flags[i].rose;
		struct finding *finding;

		if (rose.first_ns <= health->composite_cleared_ns ||
		    !flags_kept(context->world, poll, rose))
			continue;
		finding = failure_since_mi_2_1(context)(
			context, &rule, "composite-missing", poll->ended,
			"SHST changed%s after its changed flag had been cleared; the SHST bit of "
			"the composite status shall be set, and is not.",
			controller_phrase(context->world, i).text);
		finding_note(finding, rose.last_ns, "SHST changed");
		note_exchange(finding, poll);
		break;
	}
	if (clears(poll, MI_OPCODE_SUBSYSTEM_HEALTH))
		health->composite_cleared_ns = poll->window.last_ns;
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	if (request_is(&exchange->request, OOB_MI, MI_OPCODE_CONTROLLER_HEALTH))
		take_controller_poll(context, exchange);
	else if (request_is(&exchange->request, OOB_MI, MI_OPCODE_SUBSYSTEM_HEALTH))
		take_subsystem_poll(context, exchange);
}

static void take_csts(struct shst_flag *flag, const struct registers *registers, struct span when)
{
	if (registers->csts == CSTS_DEAD_LINK || registers->previous_csts == CSTS_DEAD_LINK) {
		flag->is_clear = false;
	} else if (shst_of(registers->csts) != shst_of(registers->previous_csts)) {
		if (flag->is_clear && span_surely_before(flag->cleared, when))
			flag->rose = when;
		flag->changed = when;
		flag->is_clear = false;
	}
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct health *health = context->state;

	if (event->kind == EVENT_CSTS)
		take_csts(&health->flags[event->controller],
			  &context->world->functions[event->controller].registers, event->when);
	else if (event->kind == EVENT_POWER && event->power.on)
		*health = (struct health){ 0 };
	else if (event->kind == EVENT_LINE && event->line.wire == WIRE_AUX_POWER)
		health->copy_may_be_reset |=
			track_may_have_changed(&context->world->lines.aux_power, event->when);
}

const struct rule_group oob_health_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct health),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_CSTS) | EVENT_BIT(EVENT_POWER) | EVENT_BIT(EVENT_LINE),
	.on_exchange = on_exchange,
};
