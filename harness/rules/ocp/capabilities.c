/* What OCP 2.6 demands and forbids in CAP. */
#include "harness/rules/evidence.h"
#include "harness/rules/ocp/needs.h"

#define RULE_NAME "ocp.capabilities"

static const struct rule rule = {
	.info = {
		.name = RULE_NAME,
		.clause = "OCP Datacenter NVMe SSD 2.6, NVMe-CFG-12, NVMe-CFG-20 and TTR-23",
		.fails_when = "CAP.CPS is not 11b, or CAP.NSSS or CAP.CRMS.CRIMS is set.",
		.accepts = "With CAP.NSSS clear, an NVMe-MI Shutdown command that succeeds, as a warning.",
		.stricter_with = TURNED_ON_BY_OCP_2_6,
	},
	.routine = true,
	.needs = "the controller's CAP",
	.why_not = needs_ocp_2_6,
};

static const struct {
	const char *kind;
	uint64_t mask;
	uint64_t value;
	const char *complaint;
	const char *demand;
} fields[] = {
	{ "power-scope", CAP_CPS_WIDE | CAP_CPS_WIDE >> 1, CAP_CPS_WIDE | CAP_CPS_WIDE >> 1,
	  "CAP.CPS is not 11b", "the power scope shall be the NVM subsystem" },
	{ "subsystem-shutdown", CAP_NSSS, 0, "CAP.NSSS is set",
	  "the drive shall not support subsystem shutdown" },
	{ "independent-ready", (uint64_t)NVME_CAP_CRIMS << NVME_CAP_CRMS_SHIFT, 0,
	  "CAP.CRMS.CRIMS is set", "the drive shall not offer to be ready without its media" },
};

static void judge_controller(const struct rule_context *context, int controller, struct span when)
{
	uint64_t cap = context->world->subject.identities[controller].cap;

	for (size_t i = 0; i < COUNT_OF(fields); i++) {
		if ((cap & fields[i].mask) == fields[i].value) {
			record_check(context, &rule);
			continue;
		}
		finding_note(record_failure(context, &rule, fields[i].kind, when, "%s%s; %s.",
					    fields[i].complaint,
					    controller_phrase(context->world, controller).text,
					    fields[i].demand),
			     when.last_ns, "CAP reads %016llXh", (unsigned long long)cap);
	}
}

/* The values never change, so they are judged once, and again in a case that is about them. */
static void on_event(const struct rule_context *context, const struct event *event)
{
	bool *judged = context->state;

	if (event->kind == EVENT_CASE_BEGIN)
		*judged &= !strstr(event->case_begin.covers, RULE_NAME);
	if (event->kind != EVENT_ATTEMPT || *judged || needs_ocp_2_6(&context->world->subject))
		return;
	*judged = true;
	for (int i = 0; i < world_controllers(context->world); i++) {
		if (context->world->subject.identities[i].known)
			judge_controller(context, i, event->when);
	}
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	if (request_is(&exchange->request, OOB_MI, MI_OPCODE_SHUTDOWN) &&
	    exchange_was_served(exchange) &&
	    !identity_has_subsystem_shutdown(&context->world->subject.identities[0]))
		note_exchange(record_warning(context, &rule, "shutdown-command", exchange->ended,
					     "The NVMe-MI Shutdown command succeeded. It starts a "
					     "subsystem shutdown, which TTR-23 forbids without "
					     "naming this command."),
			      exchange);
}

const struct rule_group ocp_capability_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(bool),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_CASE_BEGIN) | EVENT_BIT(EVENT_ATTEMPT),
	.on_exchange = on_exchange,
};
