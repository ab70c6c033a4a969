/* The steps that set a feature. */
#include "harness/runner/step_type.h"

#include "harness/runner/features.h"
#include "harness/runner/state.h"
#include "harness/spec/registers.h"

static void run_pls(struct session *session, const struct step *step)
{
	if (step->pls.in_flight)
		feature_submit_pls(session, (int)step->pls.mode, step->pls.in_flight);
	else if (!session->features->pls_is_fixed || step->pls.even_if_unsupported)
		feature_set(session, FEATURE_PLS_CONFIG, (int)step->pls.mode);
}

static const char *pls_missing_from_drive(const struct session *session, const struct step *step)
{
	const struct identify *identify = &session->identity->functions[0].identify;

	/* Before NVMe 2.1, the feature's identifier is reserved. */
	if (!identify->has_epf && !identify->has_fq)
		return step->pls.even_if_unsupported && identify->version >= NVME_VERSION(2, 1)
			       ? NULL
			       : "the drive has no Power Loss Signaling";
	if (step->pls.even_if_unsupported)
		return NULL;
	if (session->features->pls_is_fixed &&
	    (step->pls.in_flight || features_pls_mode(session) != (int)step->pls.mode))
		return "the drive's Power Loss Signaling mode is not changeable";
	if (step->pls.mode == PLS_EPF && !identify->has_epf)
		return "the drive has no Emergency Power Fail";
	if (step->pls.mode == PLS_FQ && !identify->has_fq)
		return "the drive has no Forced Quiescence";
	return NULL;
}

const struct step_type step_type_pls = {
	.run = run_pls,
	.missing_from_drive = pls_missing_from_drive,
};

static void run_power_state(struct session *session, const struct step *step)
{
	int deepest = session->identity->functions[0].identify.power_state_count - 1;

	feature_set(session, NVME_FEAT_FID_POWER_MGMT,
		    step->power_state == STEP_DEEPEST_POWER_STATE ? deepest : step->power_state);
}

static const char *power_state_missing_from_drive(const struct session *session,
						  const struct step *step)
{
	if (step->power_state >= session->identity->functions[0].identify.power_state_count)
		return "the drive has too few power states";
	return NULL;
}

const struct step_type step_type_power_state = {
	.run = run_power_state,
	.missing_from_drive = power_state_missing_from_drive,
};

static void run_write_cache(struct session *session, const struct step *step)
{
	feature_set(session, NVME_FEAT_FID_VOLATILE_WC, step->level.on);
}

static const char *write_cache_missing_from_drive(const struct session *session,
						  const struct step *step)
{
	(void)step;
	if (!session->identity->functions[0].identify.has_write_cache)
		return "the drive has no volatile write cache";
	return NULL;
}

const struct step_type step_type_write_cache = {
	.run = run_write_cache,
	.missing_from_drive = write_cache_missing_from_drive,
};
