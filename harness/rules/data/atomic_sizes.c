/* Whether the atomic sizes that a drive reports agree with each other. */
#include <nvme/types.h>
#include <string.h>

#include "harness/rules/record.h"

#define RULE_NAME "data.atomic-sizes"

struct sizes_state {
	bool judged;
	bool identified;
	uint16_t awun;
	uint16_t awupf;
	struct namespace_event ns;
};

static const struct rule rule = {
	.info = {
		.name = RULE_NAME,
		.clause = "NVM Command Set 1.2, 2.1.4.1 and Figure 4",
		.fails_when = "AWUPF exceeds AWUN, a namespace's own size is below the controller's, NAWUPF exceeds NAWUN, or a boundary size is below its atomic size.",
		.accepts = "A namespace field of 0, and any namespace field while NSABP is clear. Only the namespace of the scratch area is looked at.",
		.stricter_with = "",
	},
	.needs = "Identify Controller",
};

struct named_size {
	const char *name;
	unsigned value;
};

/* A namespace's field of 0 stands for the controller's. */
static struct named_size either(struct named_size own, struct named_size controller)
{
	return own.value ? own : controller;
}

static void judge(const struct rule_context *context, struct span when)
{
	const struct sizes_state *state = context->state;
	const struct namespace_event *ns = &state->ns;
	bool own = ns->has_atomic_sizes;
	struct named_size awun = { "AWUN", state->awun };
	struct named_size awupf = { "AWUPF", state->awupf };
	struct named_size normal =
		either((struct named_size){ "NAWUN", own ? ns->nawun : 0 }, awun);
	struct named_size power_fail =
		either((struct named_size){ "NAWUPF", own ? ns->nawupf : 0 }, awupf);
	const struct named_size pairs[][2] = {
		{ awupf, awun },
		{ awun, normal },
		{ awupf, power_fail },
		{ power_fail, normal },
		{ normal, either((struct named_size){ "NABSN", own ? ns->nabsn : 0 }, normal) },
		{ power_fail,
		  either((struct named_size){ "NABSPF", own ? ns->nabspf : 0 }, power_fail) },
	};

	for (size_t i = 0; i < COUNT_OF(pairs); i++) {
		if (pairs[i][0].value <= pairs[i][1].value)
			continue;
		record_failure(
			context, &rule, "inconsistent", when,
			"%s is %u and %s is %u; the first shall be no larger than the second.",
			pairs[i][0].name, pairs[i][0].value, pairs[i][1].name, pairs[i][1].value);
		return;
	}
	record_check(context, &rule);
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct sizes_state *state = context->state;

	if (event->kind == EVENT_IDENTITY && event->controller == 0 &&
	    event->identity.identify.length >= sizeof(struct nvme_id_ctrl)) {
		const uint8_t *page = event->identity.identify.data;

		state->identified = true;
		state->awun = get_le16(page + offsetof(struct nvme_id_ctrl, awun));
		state->awupf = get_le16(page + offsetof(struct nvme_id_ctrl, awupf));
	} else if (event->kind == EVENT_NAMESPACE) {
		state->ns = event->ns;
	} else if (event->kind == EVENT_CASE_BEGIN) {
		state->judged = !strstr(event->case_begin.covers, RULE_NAME);
	} else if (event->kind == EVENT_ATTEMPT && state->identified && !state->judged) {
		state->judged = true;
		judge(context, event->when);
	}
}

const struct rule_group atomic_sizes_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct sizes_state),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_IDENTITY) | EVENT_BIT(EVENT_NAMESPACE) |
		       EVENT_BIT(EVENT_CASE_BEGIN) | EVENT_BIT(EVENT_ATTEMPT),
};
