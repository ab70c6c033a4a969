#include "harness/rules/state/lines.h"

#define POWER_SETTLES_NS NS_PER_S

void lines_init(struct lines *lines)
{
	track_init(&lines->power, TRACK_YES);
	track_init(&lines->aux_power, TRACK_YES);
	track_init(&lines->perst, TRACK_NO);
	track_init(&lines->pln, TRACK_NO);
	track_init(&lines->pla, TRACK_NO);
}

static struct track *track_of(struct lines *lines, enum wire wire)
{
	switch (wire) {
	case WIRE_MAIN_POWER:
		return &lines->power;
	case WIRE_AUX_POWER:
		return &lines->aux_power;
	case WIRE_PLN:
		return &lines->pln;
	case WIRE_PERST:
		return &lines->perst;
	case WIRE_PLA:
		return &lines->pla;
	default:
		return NULL;
	}
}

static void take_line(struct lines *lines, const struct event *event)
{
	struct track *track = track_of(lines, event->line.wire);
	uint32_t level = track_truth(event->line.asserted);
	struct span when = event->when;

	if (!track)
		return;
	if (event->kind == EVENT_SWITCH) {
		if (track == &lines->power)
			lines->power_switched_ns = when.first_ns;
		track_begin(track, level, when.first_ns);
	} else if (track != &lines->power) {
		track_set(track, level, when);
	}
}

static bool take_power(struct lines *lines, const struct event *event)
{
	const struct change *latest = track_latest(&lines->power);
	bool was_off = latest->values == TRACK_NO && latest->when.last_ns != NEVER_NS;

	track_set(&lines->power, track_truth(event->power.on), event->when);
	return !event->power.on && !was_off;
}

bool lines_update(struct lines *lines, const struct event *event)
{
	if (event->kind == EVENT_SWITCH || event->kind == EVENT_LINE)
		take_line(lines, event);
	return event->kind == EVENT_POWER && take_power(lines, event);
}

bool lines_power_settled(const struct lines *lines, struct span span)
{
	span.first_ns -= POWER_SETTLES_NS;
	return track_surely(&lines->power, TRACK_YES, span) &&
	       track_surely(&lines->aux_power, TRACK_YES, span);
}
