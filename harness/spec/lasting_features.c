#include "harness/spec/lasting_features.h"

#include "harness/spec/admin.h"
#include "harness/spec/features.h"

/* Its `cdw11` holds only the bits that select a value. */
static struct lasting_feature key_of(int controller, const struct submit_event *command, bool saved)
{
	uint8_t id = bits_of(command->cdw10, 7, 0);

	/* The mode of Power Loss Signaling is the domain's. */
	return (struct lasting_feature){ .controller = id == FEATURE_PLS_CONFIG ? 0 : controller,
					 .nsid = command->nsid,
					 .cdw10 = id | (saved ? FEATURE_SAVE : 0),
					 .cdw11 = command->cdw11 & feature_selector_mask(id) };
}

static struct lasting_feature *find(struct lasting_features *lasting, struct lasting_feature key)
{
	uint32_t selector = feature_selector_mask(bits_of(key.cdw10, 7, 0));

	for (size_t i = 0; i < lasting->count; i++) {
		struct lasting_feature *feature = &lasting->features[i];

		if (feature->controller == key.controller && feature->nsid == key.nsid &&
		    feature->cdw10 == key.cdw10 && (feature->cdw11 & selector) == key.cdw11)
			return feature;
	}
	return NULL;
}

/* A command counts from its submission, since the run may end before its answer. */
static void take_set(struct lasting_features *lasting, int controller,
		     const struct submit_event *set)
{
	/* Saving a value makes it the current one too. */
	for (int saved = 0; saved <= !!(set->cdw10 & FEATURE_SAVE); saved++) {
		struct lasting_feature *feature = find(lasting, key_of(controller, set, saved));

		if (!feature)
			continue;
		feature->was_set = true;
		feature->may_differ |= set->cdw11 != feature->cdw11;
	}
}

static bool reads_saved(const struct submit_event *get)
{
	return bits_of(get->cdw10, 10, FEATURE_SELECT_SHIFT) == NVME_GET_FEATURES_SEL_SAVED;
}

static bool reads_lasting_value(const struct submit_event *get)
{
	return !get->cdw14 && !feature_data_bytes(get->cdw10, get->cdw11) &&
	       bits_of(get->cdw10, 7, 0) < FIRST_VENDOR_CODE &&
	       (reads_saved(get) || (get->cdw10 <= UINT8_MAX && feature_set_lasts(get->cdw10)));
}

void lasting_features_take_submit(struct lasting_features *lasting, int controller,
				  const struct submit_event *submit)
{
	if (!submit->queue && submit->opcode == nvme_admin_set_features) {
		lasting->is_reading = false;
		take_set(lasting, controller, submit);
	} else if (!submit->queue && submit->opcode == nvme_admin_get_features &&
		   reads_lasting_value(submit)) {
		lasting->is_reading = true;
		lasting->reading_controller = controller;
		lasting->reading = *submit;
	}
}

void lasting_features_take_request(struct lasting_features *lasting, int controller,
				   const struct oob_request_event *request)
{
	if (request->type == OOB_ADMIN && request->opcode == nvme_admin_set_features)
		take_set(lasting, controller,
			 &(struct submit_event){ .nsid = request->nsid,
						 .cdw10 = request->word0,
						 .cdw11 = request->word1 });
}

void lasting_features_take_completion(struct lasting_features *lasting, int controller,
				      const struct complete_event *completion)
{
	struct lasting_feature read;
	struct lasting_feature *feature;

	if (!lasting->is_reading || controller != lasting->reading_controller ||
	    completion->id != lasting->reading.id || completion->status)
		return;
	lasting->is_reading = false;
	read = key_of(controller, &lasting->reading, reads_saved(&lasting->reading));
	feature = find(lasting, read);
	read.cdw11 |= completion->result & ~feature_selector_mask(bits_of(read.cdw10, 7, 0));
	if (feature && feature->was_set)
		feature->may_differ = read.cdw11 != feature->cdw11;
	else if (feature)
		*feature = read;
	else if (lasting->count < MAX_LASTING_FEATURES)
		lasting->features[lasting->count++] = read;
}
