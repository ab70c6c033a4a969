#include "harness/runner/kept_features.h"

#include "harness/nvme/commands.h"
#include "harness/runner/attempt.h"
#include "harness/runner/functions.h"
#include "harness/runner/outcome.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"
#include "harness/spec/features.h"

#define UUID_INDEX_MASK 0x7fU
#define TIMESTAMP_BYTES 8

static uint8_t id_of(const struct command_dwords *dwords)
{
	return bits_of(dwords->cdw10, 7, 0);
}

static struct command_dwords get_for(const struct built_command *set)
{
	uint8_t feature = id_of(&set->dwords);

	return (struct command_dwords){ .nsid = set->dwords.nsid,
					.cdw10 = feature,
					.cdw11 = set->dwords.cdw11 & feature_selector_mask(feature),
					.cdw14 = set->dwords.cdw14 & UUID_INDEX_MASK };
}

/*
 * What is set by hand stays. The Number of Queues cannot be set while there are queues, and every
 * enable sets it anew.
 */
static bool is_left_alone(const struct session *session, uint8_t feature)
{
	return session->by_hand->active || feature == NVME_FEAT_FID_NUM_QUEUES;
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
	/* The report tells from this whether the Timestamp's origin has changed. */
	if (id_of(&feature->get) == NVME_FEAT_FID_TIMESTAMP)
		command.kept_bytes = TIMESTAMP_BYTES;
	value->read_ns = session_now_ns(session);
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

static void put_back(struct session *session, int index, const struct command *set)
{
	struct controller *controller = session->controllers[index];

	if (controller_run(controller, set, NULL, NULL) != NVME_SC_SUCCESS &&
	    outcome_is_running(session))
		outcome_part_failed(
			session, "the %s value of feature %02Xh could not be put back to %Xh: %s",
			set->dwords.cdw10 & FEATURE_SAVE ? "saved" : "current", id_of(&set->dwords),
			set->dwords.cdw11, controller_last_failure(controller));
}

/* Base 2.1, Figure 396: whether a host has set it, rather than a reset. */
static bool timestamp_is_hosts(const struct feature_value *value)
{
	return bits_of(get_le64(value->data), 51, 49);
}

static void restore_value(struct session *session, const struct kept_feature *feature, bool saved)
{
	struct feature_value wanted = saved ? feature->saved : feature->current;
	uint8_t id = id_of(&feature->get);
	struct command command = command_set_feature(id, 0);
	struct feature_value now;

	if (wanted.status != NVME_SC_SUCCESS)
		return;
	read_value(session, feature, saved, &now);
	if (now.status == NVME_SC_SUCCESS && now.result == wanted.result &&
	    memcmp(now.data, wanted.data, feature->data_bytes) == 0)
		return;
	command.dwords = feature->get;
	command.dwords.cdw10 |= saved ? FEATURE_SAVE : 0;
	command.dwords.cdw11 |= wanted.result & ~feature_selector_mask(id);
	command.data = (struct bytes){ wanted.data, feature->data_bytes };
	if (id == NVME_FEAT_FID_TIMESTAMP && !saved) {
		uint64_t elapsed_ms = (session_now_ns(session) - wanted.read_ns) / NS_PER_MS;

		if (now.status == NVME_SC_SUCCESS && !timestamp_is_hosts(&now) &&
		    !timestamp_is_hosts(&wanted))
			return;
		put_le64(wanted.data, (get_le64(wanted.data) + elapsed_ms) << 16 >> 16);
		command.data.length = TIMESTAMP_BYTES;
	}
	put_back(session, feature->controller, &command);
	/* The timeline then shows what is left. */
	read_value(session, feature, saved, &now);
}

void kept_features_restore_earlier(struct session *session, const struct lasting_features *lasting)
{
	/* Saving a value makes it the current one too, so the saved ones go first. */
	for (int saved = 1; saved >= 0; saved--) {
		for (size_t i = 0; i < lasting->count; i++) {
			const struct lasting_feature *feature = &lasting->features[i];
			struct command set = command_set_feature(0, feature->cdw11);

			set.dwords.nsid = feature->nsid;
			set.dwords.cdw10 = feature->cdw10;
			if (feature->may_differ && !!(feature->cdw10 & FEATURE_SAVE) == saved &&
			    feature->controller < session->function_count)
				put_back(session, feature->controller, &set);
		}
	}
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
