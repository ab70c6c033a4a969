#include "harness/runner/kept_features.h"

#include "harness/nvme/commands.h"
#include "harness/runner/attempt.h"
#include "harness/runner/functions.h"
#include "harness/runner/outcome.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"

#define UUID_INDEX_MASK 0x7fU

static uint8_t id_of(const struct command_dwords *dwords)
{
	return bits_of(dwords->cdw10, 7, 0);
}

/* The bits of CDW11 that say which of a feature's values is meant. */
static uint32_t selector_mask(uint8_t feature)
{
	switch (feature) {
	case NVME_FEAT_FID_TEMP_THRESH:
		return 0x003f0000;
	case NVME_FEAT_FID_IRQ_CONFIG:
	case NVME_FEAT_FID_ENDURANCE_EVT_CFG:
		return 0x0000ffff;
	default:
		return 0;
	}
}

static struct command_dwords get_for(const struct built_command *set)
{
	uint8_t feature = id_of(&set->dwords);

	return (struct command_dwords){ .nsid = set->dwords.nsid,
					.cdw10 = feature,
					.cdw11 = set->dwords.cdw11 & selector_mask(feature),
					.cdw14 = set->dwords.cdw14 & UUID_INDEX_MASK };
}

/*
 * What is set by hand stays. Otherwise an earlier time would be wrong, and the next reset ends the
 * other two.
 */
static bool is_left_alone(const struct session *session, uint8_t feature)
{
	return session->by_hand->active || feature == NVME_FEAT_FID_TIMESTAMP ||
	       feature == NVME_FEAT_FID_NUM_QUEUES || feature == NVME_FEAT_FID_HOST_MEM_BUF;
}

static struct kept_feature *find(struct kept_features *kept, int controller,
				 const struct built_command *set)
{
	struct command_dwords get = get_for(set);

	for (size_t i = 0; i < kept->count; i++) {
		if (kept->features[i].controller == controller &&
		    memcmp(&kept->features[i].get, &get, sizeof(get)) == 0)
			return &kept->features[i];
	}
	return NULL;
}

static void read_value(struct session *session, const struct kept_feature *feature, bool saved,
		       struct feature_value *value)
{
	struct command command = command_get_feature(0);

	command.dwords = feature->get;
	if (saved)
		command.dwords.cdw10 |= NVME_GET_FEATURES_SEL_SAVED << FEATURE_SELECT_SHIFT;
	value->status = function_takes_commands(session, feature->controller)
				? controller_run(session->controllers[feature->controller],
						 &command, value->data, &value->result)
				: STATUS_NO_ANSWER;
}

void kept_features_add(struct kept_features *kept, struct session *session, int controller,
		       const struct built_command *set)
{
	struct kept_feature *feature = find(kept, controller, set);

	if (is_left_alone(session, id_of(&set->dwords)) ||
	    (!feature && kept->count == MAX_KEPT_FEATURES))
		return;
	if (!feature) {
		feature = &kept->features[kept->count++];
		*feature = (struct kept_feature){ .controller = controller, .get = get_for(set) };
		read_value(session, feature, false, &feature->current);
	}
	feature->data_bytes =
		max_i64(feature->data_bytes, min_i64(set->data_bytes, STEP_DATA_BYTES));
	if (set->dwords.cdw10 & FEATURE_SAVE && !feature->is_saved) {
		feature->is_saved = true;
		read_value(session, feature, true, &feature->saved);
	}
}

/* A drive that calls the Get Features invalid is expected to refuse the Set Features as well. */
static bool is_settled(const struct feature_value *value)
{
	return value->status == NVME_SC_SUCCESS || value->status == NVME_SC_INVALID_FIELD ||
	       value->status == NVME_SC_INVALID_NS;
}

bool kept_features_may_change(struct kept_features *kept, struct session *session, int controller,
			      const struct built_command *set)
{
	const struct kept_feature *feature = find(kept, controller, set);
	uint8_t id = id_of(&set->dwords);

	if (is_left_alone(session, id))
		return true;
	if (!feature)
		return attempt_refused(session,
				       "feature %02Xh was not set: one case may change %d features",
				       id, MAX_KEPT_FEATURES);
	if (!is_settled(&feature->current) || (feature->is_saved && !is_settled(&feature->saved)))
		return attempt_refused(session,
				       "feature %02Xh was not set: its value could not be read, so "
				       "it could not have been restored",
				       id);
	return true;
}

static void restore_value(struct session *session, const struct kept_feature *feature, bool saved)
{
	const struct feature_value *wanted = saved ? &feature->saved : &feature->current;
	struct controller *controller = session->controllers[feature->controller];
	uint8_t id = id_of(&feature->get);
	struct command command = command_set_feature(id, 0);
	struct feature_value now;

	if (wanted->status != NVME_SC_SUCCESS)
		return;
	read_value(session, feature, saved, &now);
	if (now.status == NVME_SC_SUCCESS && now.result == wanted->result &&
	    memcmp(now.data, wanted->data, feature->data_bytes) == 0)
		return;
	command.dwords = feature->get;
	command.dwords.cdw10 |= saved ? FEATURE_SAVE : 0;
	command.dwords.cdw11 |= wanted->result & ~selector_mask(id);
	command.data = (struct bytes){ wanted->data, feature->data_bytes };
	if (controller_run(controller, &command, NULL, NULL) != NVME_SC_SUCCESS &&
	    outcome_is_running(session))
		outcome_part_failed(
			session, "the %s value of feature %02Xh could not be put back to %Xh: %s",
			saved ? "saved" : "current", id, wanted->result,
			controller_last_failure(controller));
}

void kept_features_restore(struct kept_features *kept, struct session *session)
{
	if (!kept->count)
		return;
	for (size_t i = 0; i < kept->count; i++) {
		/* Saving a value makes it the current one too. */
		if (kept->features[i].is_saved)
			restore_value(session, &kept->features[i], true);
		restore_value(session, &kept->features[i], false);
	}
	if (!outcome_is_running(session))
		return;
	kept->count = 0;
	features_read(session);
}
