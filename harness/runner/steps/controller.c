/* The steps that enable, disable, reset and restart controllers. */
#include "harness/runner/step_type.h"

#include "harness/runner/enable.h"
#include "harness/runner/known_state.h"
#include "harness/runner/lines.h"
#include "harness/runner/reset.h"
#include "harness/runner/state.h"
#include "harness/spec/registers.h"

static void run_enable(struct session *session, const struct step *step)
{
	enable_run_as(session, step->controller, &step->enable);
}

static const char *enable_missing_from_drive(const struct session *session, const struct step *step)
{
	for (int i = 0; step->enable.independent_of_media && i < session->function_count; i++) {
		if (!(controller_cap(session->controllers[i]) & CAP_CRIMS))
			return "the drive has no Controller Ready Independent of Media mode";
	}
	return NULL;
}

const struct step_type step_type_enable = {
	.run = run_enable,
	.missing_from_drive = enable_missing_from_drive,
};

static void run_disable(struct session *session, const struct step *step)
{
	if (step->enable.unawaited)
		reset_begin_disable(session, step->controller);
	else
		reset_run(session, step->controller, RESET_CONTROLLER);
}

const struct step_type step_type_disable = {
	.run = run_disable,
};

static void run_reset(struct session *session, const struct step *step)
{
	reset_run(session, step->controller, step->reset);
}

static const char *reset_missing_from_bench(const struct session *session, const struct step *step)
{
	if (step->reset == RESET_PERST && !line_is_wired(session, LINE_PERST))
		return "the bench has no \"perst\" line";
	return NULL;
}

static const char *reset_missing_from_drive(const struct session *session, const struct step *step)
{
	if (!NVME_CAP_NSSRC(controller_cap(session->controllers[0])) &&
	    (step->reset == RESET_SUBSYSTEM || step->reset == RESET_MANAGEMENT))
		return "the drive has no NVM Subsystem Reset";
	if (step->reset == RESET_FUNCTION && !session->ports[0]->reset)
		return "the drive has no Function Level Reset";
	return NULL;
}

static bool reset_uses_endpoint(const struct step *step)
{
	return step->reset == RESET_MANAGEMENT;
}

const struct step_type step_type_reset = {
	.run = run_reset,
	.missing_from_bench = reset_missing_from_bench,
	.missing_from_drive = reset_missing_from_drive,
	.uses_endpoint = reset_uses_endpoint,
};

static void run_restart(struct session *session, const struct step *step)
{
	known_state_restart(session, step->controller);
}

const struct step_type step_type_restart = {
	.run = run_restart,
};
