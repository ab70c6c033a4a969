#include "harness/rules/state/track.h"

static const struct change *change_at(const struct track *track, uint64_t number)
{
	return &track->changes[number % TRACK_CHANGES];
}

static uint64_t oldest_kept(const struct track *track)
{
	return track->count > TRACK_CHANGES ? track->count - TRACK_CHANGES : 0;
}

void track_init(struct track *track, uint32_t values)
{
	track->changes[0] = (struct change){ span_at(-NEVER_NS), values };
	track->count = 1;
}

void track_set(struct track *track, uint32_t values, struct span when)
{
	struct change *latest = &track->changes[(track->count - 1) % TRACK_CHANGES];
	bool begun = latest->when.last_ns == NEVER_NS;

	if (latest->values == values) {
		if (begun && when.last_ns != NEVER_NS)
			latest->when = when;
		return;
	}
	if (begun)
		latest->when.last_ns = when.last_ns;
	track->changes[track->count++ % TRACK_CHANGES] = (struct change){ when, values };
}

void track_begin(struct track *track, uint32_t values, int64_t first_ns)
{
	track_set(track, values, (struct span){ first_ns, NEVER_NS });
}

uint32_t track_search(const struct track *track, struct span span)
{
	uint32_t values = 0;

	for (uint64_t number = track->count; number > oldest_kept(track); number--) {
		const struct change *change = change_at(track, number - 1);

		if (change->when.first_ns <= span.last_ns)
			values |= change->values;
		/*
		 * A change that ended at the instant when the span begins counts as earlier,
		 * whatever the clock's resolution.
		 */
		if (number == 1 || change->when.last_ns <= span.first_ns)
			return values ? values : TRACK_ANY;
	}
	return TRACK_ANY;
}

bool track_may_have_changed(const struct track *track, struct span span)
{
	for (uint64_t number = track->count; number > oldest_kept(track); number--) {
		const struct change *change = change_at(track, number - 1);

		if (number == 1 || span_surely_before(change->when, span))
			return false;
		if (change->when.first_ns <= span.last_ns)
			return true;
	}
	return true;
}
