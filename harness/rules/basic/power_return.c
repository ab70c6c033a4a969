/* Whether the drive comes back after a cut or a reset, and whether it stays there in between. */
#include "harness/rules/evidence.h"
#include "harness/util/text.h"

/* A function whose registers have begun to read all ones with no loss of its link to explain it. */
struct blink {
	bool open;
	struct span began;
	bool in_controller_reset;
};

static const struct rule rule = {
	.info = {
		.name = "power.comes-back",
		.clause = "NVMe Base 2.1, 3.5.1 and 3.7; PCI Express 5.0, 6.6.1",
		.fails_when = "After power-on or a reset the function is not back within `limits: "
			      "{return: ...}`, on a rig that has brought it back the same way "
			      "before; or three more power cycles do not get it to take commands.",
		.accepts = "A port that Emergency Power Fail has disabled; registers that read "
			   "all ones for less than 1 s, which is noted.",
		.stricter_with = "",
	},
	.routine = true,
	.needs = "a power cycle, or a reset that takes the link down",
};

static void judge_absence(const struct rule_context *context, const struct event *event)
{
	static const char *const symptoms[] = {
		[RETURN_DEVICE] = "was not on the bus",
		[RETURN_CONFIG_SPACE] = "read all ones in its configuration space",
		[RETURN_REGISTERS] = "read all ones in its registers",
		[RETURN_COMMANDS] = "took no commands",
	};
	const struct not_back_event *absence = &event->not_back;
	const struct world *world = context->world;
	const char *symptom = symptoms[absence->stage % COUNT_OF(symptoms)];
	struct duration_text waited = duration_text(event->when.last_ns - event->when.first_ns);
	struct finding *finding;

	if (absence->given_up)
		finding =
			record_failure(context, &rule, "lost", event->when,
				       "The drive still %s after further power cycles over %s, so "
				       "the run ends here.",
				       symptom, waited.text);
	else
		finding = record_failure(
			context, &rule, absence->after_power_on ? "after-power-on" : "after-reset",
			event->when,
			"The drive still %s %s after %s, though it came back earlier in this "
			"run%s.",
			symptom, waited.text, absence->after_power_on ? "power-on" : "a reset",
			absence->after_power_on && !world->subject.bench.has_power_sense
				? "; only a power_sense line could rule out a relay that has just "
				  "failed"
				: "");
	note_reset(finding, world, event->controller);
	finding_note(finding, event->when.first_ns, "the wait for the drive began");
	finding_note(finding, event->when.last_ns, "it still %s", symptom);
}

static void follow_blink(const struct rule_context *context, const struct event *event)
{
	const struct function_state *function = &context->world->functions[event->controller];
	struct blink *blink = (struct blink *)context->state + event->controller;

	if (event->csts.value == CSTS_DEAD_LINK) {
		*blink = (struct blink){
			.open = !(function->resets.open & ~RESETTING_CONTROLLER) &&
				!world_maybe_in_pls(context->world, event->when),
			.began = event->when,
			.in_controller_reset = function->resets.open == RESETTING_CONTROLLER,
		};
	} else if (blink->open) {
		blink->open = false;
		record_note(context, "blink",
			    "The registers read all ones for up to %s %s, and then answered again. "
			    "The run waits that out.",
			    duration_text(event->when.last_ns - blink->began.first_ns).text,
			    blink->in_controller_reset ? "after CC.EN was cleared"
						       : "with no reset");
	}
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;

	if (event->kind == EVENT_NOT_BACK) {
		judge_absence(context, event);
	} else if (event->kind == EVENT_CSTS) {
		follow_blink(context, event);
	} else if (event->kind == EVENT_LINK) {
		((struct blink *)context->state)[event->controller].open = false;
		if (world->subject.identities[event->controller].known)
			record_check(context, &rule);
	}
}

const struct rule_group power_return_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = TIMELINE_MAX_CONTROLLERS * sizeof(struct blink),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_NOT_BACK) | EVENT_BIT(EVENT_CSTS) | EVENT_BIT(EVENT_LINK),
};
