/* Whether the NVMe-MI Reset command, which gets no answer if it works, has had its effect. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"

struct state {
	/* The drive took such a command off the bus, and has not refused it. */
	bool awaited;
	uint64_t id;
	struct span sent;
	/* How many have had no effect. */
	uint64_t ignored;
};

static const char *needs_reset(const struct subject *subject)
{
	return needs_endpoint(subject)
		       ?: subject->identities[0].cap & CAP_NSSRS
			  ? NULL
			  : "the drive has no NVM Subsystem Reset";
}

static const struct rule rule = {
	.info = {
		.name = "oob.reset-command",
		.clause = "NVMe-MI 2.1, 5.8; NVMe Base 2.1, 3.7.1",
		.fails_when = "For the second time in a run, the NVMe-MI Reset command is neither "
			      "refused nor followed by a reset: the link stays up, and CC keeps "
			      "its EN or SHN.",
		.accepts = "A refusal; anything after PLN#. The first is a warning, since an "
			   "endpoint may be unresponsive for a time.",
		.stricter_with = "",
	},
	.needs = "an NVMe-MI Reset command that is not refused, with CC.EN or CC.SHN set",
	.why_not = needs_reset,
};

static void judge_link(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;
	struct state *state = context->state;
	struct finding *finding;

	state->awaited = false;
	if (event->link.kernel_touched || event->link.cc == CSTS_DEAD_LINK ||
	    world_maybe_in_pls(world, (struct span){ state->sent.first_ns, event->when.last_ns }))
		return;
	if (!world->functions[0].resets.unconfirmed || !(event->link.cc & (CC_EN | CC_SHN))) {
		record_check(context, &rule);
		return;
	}
	finding = (state->ignored++ ? record_failure : record_warning)(
		context, &rule, "ignored", state->sent,
		"The NVMe-MI Reset command was not refused, but the link stayed up and CC still "
		"reads %08Xh; it shall reset the NVM subsystem.",
		event->link.cc);
	note_shutdown_in_force(finding, world, 0);
	finding_note(finding, state->sent.last_ns, "Reset command sent");
	finding_note(finding, event->when.last_ns, "CC reads %08Xh", event->link.cc);
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;
	const struct exchange *exchange = world->changes.exchange_touched;
	struct state *state = context->state;

	if (event->kind == EVENT_OOB_SENT && exchange &&
	    request_is(&exchange->request, OOB_MI, MI_OPCODE_RESET)) {
		/* Only type 00h resets the NVM subsystem. */
		state->awaited = event->oob_sent.acknowledged && !exchange->request.word0 &&
				 world->functions[0].registers.cc & (CC_EN | CC_SHN);
		state->id = exchange->request.id;
		state->sent = event->when;
	} else if (event->kind == EVENT_LINK && event->controller == 0 && state->awaited) {
		judge_link(context, event);
	} else if (world->changes.reset_began[0]) {
		state->awaited = false;
	}
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	struct state *state = context->state;

	if (exchange->request.id == state->id &&
	    (exchange_was_refused(exchange) || exchange->interfered_with))
		state->awaited = false;
}

const struct rule_group oob_reset_command_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct state),
	.on_event = on_event,
	.on_exchange = on_exchange,
};
