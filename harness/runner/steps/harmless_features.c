/* The step that reads, changes or saves the harmless features. */
#include "harness/runner/step_type.h"

#include "harness/runner/alterations.h"
#include "harness/runner/attempt.h"
#include "harness/runner/functions.h"
#include "harness/runner/state.h"
#include "harness/spec/features.h"
#include "harness/spec/signaling.h"

static bool get(struct session *session, int index, const struct watched_feature *feature,
		uint32_t select, uint32_t *result)
{
	struct command command = command_get_feature(feature->id);

	command.dwords.cdw10 |= select << FEATURE_SELECT_SHIFT;
	return function_takes_commands(session, index) &&
	       controller_run(session->controllers[index], &command, NULL, result) ==
		       NVME_SC_SUCCESS;
}

/* Reads all its values, and returns its capabilities: none if the controller lacks it. */
static uint32_t survey(struct session *session, int index, const struct watched_feature *feature,
		       uint32_t *value)
{
	uint32_t capabilities = 0;

	if (!get(session, index, feature, NVME_GET_FEATURES_SEL_CURRENT, value))
		return 0;
	if (!session->identity->functions[index].identify.has_feature_select)
		return FEATURE_IS_CHANGEABLE;
	if (!get(session, index, feature, NVME_GET_FEATURES_SEL_SUPPORTED, &capabilities))
		return 0;
	get(session, index, feature, NVME_GET_FEATURES_SEL_DEFAULT, NULL);
	if (capabilities & FEATURE_IS_SAVEABLE)
		get(session, index, feature, NVME_GET_FEATURES_SEL_SAVED, NULL);
	return capabilities;
}

static struct command set_command(const struct watched_feature *feature, uint32_t value, bool save)
{
	struct command command = command_set_feature(feature->id, value);

	command.dwords.cdw10 |= save ? FEATURE_SAVE : 0;
	return command;
}

/* All get one value, and are read before any is set, in case they share the feature. Returns
 * whether any was set. */
static bool run_feature(struct session *session, const struct watched_feature *feature,
			enum feature_action action, unsigned controllers)
{
	bool save = action == FEATURES_SAVE;
	uint32_t needed = FEATURE_IS_CHANGEABLE | (save ? FEATURE_IS_SAVEABLE : 0);
	struct command set = { 0 };
	unsigned to_set = 0;

	for (int i = 0; i < session->function_count; i++) {
		uint32_t value = 0;
		uint32_t can = controllers & 1U << i ? survey(session, i, feature, &value) : 0;

		if ((can & needed) != needed)
			continue;
		value &= feature->mask;
		if (action == FEATURES_READ || feature->nearby(value) == value)
			continue;
		set = set_command(feature, feature->nearby(value), save);
		if (alterations_keep_feature(session, i, set.dwords))
			to_set |= 1U << i;
	}
	for (int i = 0; i < session->function_count; i++) {
		if (!(to_set & 1U << i) || !function_takes_commands(session, i))
			continue;
		controller_run(session->controllers[i], &set, NULL, NULL);
		get(session, i, feature, NVME_GET_FEATURES_SEL_CURRENT, NULL);
	}
	return to_set;
}

static void run_features(struct session *session, const struct step *step)
{
	unsigned controllers = functions_mask(session, step->controller);
	bool any_set = false;

	for (int i = 0; i < session->function_count; i++) {
		if (controllers & 1U << i && (!function_takes_commands(session, i) ||
					      session->shutdown->latest.asked & 1U << i)) {
			attempt_missed(session,
				       "no feature could be read: the controller was not running");
			controllers &= ~(1U << i);
		}
	}
	for (size_t i = 0; i < WATCHED_FEATURE_COUNT; i++)
		any_set |= run_feature(session, &watched_features[i], step->features, controllers);
	if (controllers && step->features == FEATURES_CHANGE && !any_set)
		attempt_skip_case(
			session, &(struct problem){
					 "the drive has no harmless feature that can be changed" });
}

const struct step_type step_type_features = {
	.run = run_features,
};
