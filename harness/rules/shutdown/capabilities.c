/* The bits of CAP that describe NVM Subsystem Shutdown. */
#include "harness/rules/evidence.h"

#define RULE_NAME "shutdown.capabilities"

static const char *needs_revision(const struct subject *subject)
{
	return subject->identities[0].identify.version >= NVME_VERSION(2, 0)
		       ? NULL
		       : "the drive is older than NVMe 2.0, and has no CAP.NSSS";
}

static const struct rule rule = {
	.info = {
		.name = RULE_NAME,
		.clause = "NVMe Base 2.1, 3.1.4, CAP.NSSS, CAP.NSSES and CAP.CPS",
		.fails_when = "NSSS is set without NSSRS, with CPS 00b, or after NVMe 2.0 without "
			      "NSSES; or NSSES is set without NSSS.",
		.accepts = "NSSS with CPS 01b. NSSS on a subsystem of one controller, which 3.6 "
			   "advises against, gets a note in the report.",
		.stricter_with = "",
	},
	.routine = true,
	.needs = "the controller's CAP",
	.why_not = needs_revision,
};

static void judge_controller(const struct rule_context *context, int controller, struct span when)
{
	const struct identity *identity = &context->world->subject.identities[controller];
	uint64_t cap = identity->cap;
	bool nsss = cap & CAP_NSSS;
	const struct {
		bool broken;
		const char *kind;
		const char *complaint;
	} terms[] = {
		{ nsss && !(cap & CAP_NSSRS), "no-nssrs", "NSSS is set, so NSSRS shall be too" },
		{ nsss && !(cap & CAP_CPS), "no-scope", "NSSS is set, so CPS shall not be 00b" },
		{ !nsss && (cap & CAP_NSSES), "no-nsss", "NSSES is set, so NSSS shall be too" },
		{ nsss && !(cap & CAP_NSSES) && identity->identify.version >= NVME_VERSION(2, 1),
		  "no-nsses", "NSSS is set after NVMe 2.0, so NSSES shall be too" },
	};

	record_check(context, &rule);
	for (size_t i = 0; i < COUNT_OF(terms); i++) {
		if (terms[i].broken)
			finding_note(
				record_failure(context, &rule, terms[i].kind, when, "In CAP%s, %s.",
					       controller_phrase(context->world, controller).text,
					       terms[i].complaint),
				when.last_ns, "CAP reads %016llXh", (unsigned long long)cap);
	}
	if (nsss && !identity->identify.multiple_controllers)
		record_note(context, "nsss-with-one-controller",
			    "The drive offers NVM Subsystem Shutdown though it can have only one "
			    "controller, which NVMe Base 2.1, 3.6, advises against.");
}

/* The values never change, so they are judged once, and again in a case that is about them. */
static void on_event(const struct rule_context *context, const struct event *event)
{
	bool *judged = context->state;

	if (event->kind == EVENT_CASE_BEGIN)
		*judged &= !strstr(event->case_begin.covers, RULE_NAME);
	if (event->kind != EVENT_ATTEMPT || *judged)
		return;
	*judged = true;
	for (int i = 0; i < world_controllers(context->world); i++) {
		if (context->world->subject.identities[i].known)
			judge_controller(context, i, event->when);
	}
}

const struct rule_group shutdown_capability_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(bool),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_CASE_BEGIN) | EVENT_BIT(EVENT_ATTEMPT),
};
