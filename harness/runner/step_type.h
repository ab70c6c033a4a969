/* What the runner knows of one kind of step. Each kind is defined in a file under steps/. */
#pragma once

#include "harness/runner/session.h"

typedef bool step_trait(const struct step *step);
/* Returns why a case with this step must be skipped, or NULL. */
typedef const char *step_need(const struct session *session, const struct step *step);

/* A type has either `run` or `next_pass`. Any other member may be NULL, which means no. */
struct step_type {
	void (*run)(struct session *session, const struct step *step);
	/* For a block: prepares the next pass through its body, or is false. `cursor` starts at 0.
	 */
	bool (*next_pass)(struct session *session, const struct step *step, uint32_t *cursor);

	step_need *missing_from_bench;
	step_need *missing_from_drive;
	/* A part that it needs, and that this run has found to be broken. */
	step_need *broken_part;

	step_trait *uses_endpoint;
	step_trait *uses_scratch;
	/* A cut may follow it too closely for a wait, so the timeline is synced before it. */
	step_trait *leads_to_cut;
	/* Later requests are timed from it, so the endpoint is connected before it. */
	step_trait *starts_timing;
	/* It changes nothing, so a user may cancel it midway. */
	step_trait *only_waits;
};

const struct step_type *step_type_of(const struct step *step);

/* For a trait that every step of a kind has. */
static inline bool step_always(const struct step *step)
{
	(void)step;
	return true;
}

static inline bool step_has(const struct step *step, step_trait *trait)
{
	return trait && trait(step);
}
