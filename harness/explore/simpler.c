#include "harness/explore/simpler.h"

/* A delay that was aimed near the end of a shutdown gets there only on some runs. */
static struct step until_shutdown_ends(struct step step)
{
	if (step.kind == STEP_AWAIT && step.await.moment == MOMENT_SHUTDOWN_REQUESTED) {
		step.await.moment = MOMENT_SHUTDOWN_COMPLETE;
		step.await.plus = (struct delay){ 0 };
	}
	return step;
}

/* This makes the wait that follows needless. */
static struct step answered_at_once(struct step step)
{
	if (step.kind == STEP_OOB) {
		step.command.in_flight = false;
		step.command.at = MOMENT_NOW;
		step.command.plus = (struct delay){ 0 };
	}
	return step;
}

/* And this the reset that comes before. */
static struct step as_restart(struct step step)
{
	if (step.kind == STEP_ENABLE)
		step.kind = STEP_RESTART;
	return step;
}

static struct step without_options(struct step step)
{
	if (step.kind == STEP_OOB) {
		step.command.slot = 0;
		step.command.offset = 0;
		step.command.legacy_flags = step_default(STEP_OOB).command.legacy_flags;
	}
	if (step.kind == STEP_AWAIT)
		step.await.plus = (struct delay){ 0 };
	if (step.kind == STEP_RESET)
		step.reset = RESET_CONTROLLER;
	if (step.kind == STEP_SHUTDOWN) {
		step.shutdown.abrupt = false;
		step.shutdown.route = SHUTDOWN_BY_CC;
	}
	return step;
}

/* What it waited for may have been dropped, which leaves only the time that it takes. */
static struct step as_wait(struct step step)
{
	struct step wait = step_default(STEP_WAIT);

	if (step.kind != STEP_AWAIT || !step.await.plus.fixed_ns)
		return step;
	wait.wait = step.await.plus;
	return wait;
}

step_rewrite *const simpler_steps[] = {
	until_shutdown_ends, answered_at_once, as_restart, without_options, as_wait, NULL,
};
