/* The Power Cycles count. */
#include <inttypes.h>

#include "harness/rules/evidence.h"

static const struct rule rule = {
	.info = {
		.name = "smart.power-cycles",
		.clause = "NVMe Base 2.1, 5.1.12.1.3, Power Cycles",
		.fails_when = "The count falls, rises with no cut, or does not rise for a cut on a rig "
			      "whose link or sense line has shown that it cuts.",
		.accepts = "No count for a power-on that was cut before a controller was ready; "
			   "one more for each return of auxiliary power. A cut that counts more than "
			   "once is an `error`, since a relay that bounces gives the same.",
		.stricter_with = "",
	},
	.needs = "a cut of main power, with counters before and after",
};

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct reading *reading = context->world->changes.cycles_reading;
	const char *demand = "it shall count each of them once";
	const char *kind = "over-counted";
	struct finding *finding;
	u128 before;
	u128 after;

	if (!reading)
		return;
	if (reading_cycles_agree(reading)) {
		if (reading->cut_count > reading->early_cuts)
			record_check(context, &rule);
		return;
	}
	before = reading->before.power_cycles;
	after = reading->after.power_cycles;
	if (after < before) {
		kind = "count-fell";
		demand = "it shall never fall";
	} else if (after - before < reading->cut_count) {
		kind = "not-counted";
	} else if (!reading->cut_count) {
		kind = "counted-without-cut";
		demand = "only a power cycle shall count";
	}
	finding = record_failure(context, &rule, kind, event->when,
				 "Power Cycles went from %s to %s across %" PRIu64
				 " cut%s of main power; %s.",
				 u128_text(before).text, u128_text(after).text, reading->cut_count,
				 reading->cut_count == 1 ? "" : "s", demand);
	finding_note(finding, reading->before_when.last_ns, "Power Cycles reads %s",
		     u128_text(before).text);
	finding_note(finding, reading->when.last_ns, "Power Cycles reads %s",
		     u128_text(after).text);
	if (reading->cut_count)
		finding_note(finding, reading->cuts[0].when.last_ns, "main power cut");
	else if (reading->deep_resets)
		note_reset(finding, context->world, event->controller);
}

const struct rule_group power_cycles_rules = {
	.rules = &rule,
	.rule_count = 1,
	.uses = USES(COUNTERS),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_COUNTERS),
};
