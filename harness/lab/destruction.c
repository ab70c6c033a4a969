#include "harness/lab/destruction.h"

#include <inttypes.h>

#include "harness/plan/bench/permissions.h"
#include "harness/spec/admin.h"
#include "harness/spec/features.h"

enum change {
	/* The first ones are those of `enum permission`. */
	CHANGE_PLS_MODE = PERMIT_COUNT,
	CHANGE_LASTING_FEATURES,
	CHANGE_OTHER_FEATURES,
	CHANGE_SELF_TEST,
	CHANGE_COUNT,
};

static const char *const changes[CHANGE_COUNT] = {
	[PERMIT_RAW] = "whatever its raw commands and features alter, which is not known here",
	[PERMIT_FORMAT] =
		"all data in the namespace that it formats, and on some drives in every one",
	[PERMIT_SANITIZE] = "all data in every namespace, by Sanitize",
	[PERMIT_FIRMWARE] = "the image in a firmware slot, and perhaps the firmware that runs",
	[CHANGE_PLS_MODE] =
		"change and put back the Power Loss Signaling mode, which is persistent",
	[CHANGE_LASTING_FEATURES] = "change and put back saved and persistent features",
	[CHANGE_OTHER_FEATURES] = "change features that a reset puts back",
	[CHANGE_SELF_TEST] = "run self-tests, whose results stay in log 06h",
};

static unsigned changes_of_command(const struct step *step)
{
	struct built_command built = step_command_built(step);
	unsigned needed = permissions_needed(step);

	if (needed || built.type != COMMAND_TYPE_ADMIN)
		return needed;
	if (built.opcode == nvme_admin_set_features)
		return 1U << (feature_set_lasts(built.dwords.cdw10) ? CHANGE_LASTING_FEATURES
								    : CHANGE_OTHER_FEATURES);
	return built.opcode == nvme_admin_dev_self_test ? 1U << CHANGE_SELF_TEST : 0;
}

static unsigned changes_of(const struct step *step)
{
	switch (step->kind) {
	case STEP_OOB:
	case STEP_COMMAND:
		return changes_of_command(step);
	case STEP_PLS:
		return 1U << CHANGE_PLS_MODE;
	case STEP_FEATURES:
		if (step->features == FEATURES_CHANGE)
			return 1U << CHANGE_LASTING_FEATURES | 1U << CHANGE_OTHER_FEATURES;
		return step->features == FEATURES_READ ? 0 : 1U << CHANGE_LASTING_FEATURES;
	case STEP_POWER_STATE:
	case STEP_EACH_POWER_STATE:
	case STEP_WRITE_CACHE:
	case STEP_EVENT_REQUEST:
		return 1U << CHANGE_OTHER_FEATURES;
	default:
		return 0;
	}
}

/* Nothing, if the slot surely skips the case. */
static unsigned changes_by(const struct slot *slot, const struct test_case *test_case)
{
	unsigned all = 0;

	for (size_t i = 0; i < test_case->step_count; i++) {
		if (permissions_lacking(slot, &test_case->steps[i]))
			return 0;
		all |= changes_of(&test_case->steps[i]);
	}
	return all;
}

void destruction_print(const struct slot *slot, const struct case_list *list, FILE *out)
{
	for (int change = CHANGE_COUNT - 1; change >= PERMIT_COUNT; change--) {
		size_t count = 0;

		for (size_t i = 0; i < list->count; i++)
			count += changes_by(slot, &list->cases[i]) >> change & 1;
		if (count)
			fprintf(out, "%s: would %s, in at most %zu of the cases\n", slot->name,
				changes[change], count);
	}
	if (slot->scratch.nsid)
		fprintf(out,
			"%s: may overwrite its scratch area, %" PRIu64 " blocks from block %" PRIu64
			" of namespace %u\n",
			slot->name, slot->scratch.blocks, slot->scratch.first_block,
			slot->scratch.nsid);
	for (int change = 0; change < PERMIT_COUNT; change++) {
		bool announced = false;

		for (size_t i = 0; i < list->count; i++) {
			if (!(changes_by(slot, &list->cases[i]) & 1U << change))
				continue;
			if (!announced)
				fprintf(out, "%s: would destroy %s:\n", slot->name,
					changes[change]);
			announced = true;
			fprintf(out, "    %s\n", list->cases[i].name);
		}
	}
}
