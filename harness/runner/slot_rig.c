#include "harness/runner/slot_rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/hardware_rig.h"
#include "drivers/model/library.h"
#include "drivers/qemu/qemu_rig.h"
#include "fixtures/virtual/rig.h"
#include "harness/util/text.h"

static struct rig *open_library(struct slot *slot, uint64_t seed, struct problem *problem)
{
	struct call_watch unwatched = { 0 };
	struct lastgasp_drive_info info;
	struct problem name;
	struct model_rig_setup setup = {
		.model = model_library_load(slot->model.library, slot->model.watch ?: &unwatched,
					    problem),
		.name = name.text,
		.options = slot->model.options,
		.design = virtual_rig_design(NULL),
		.slack = slot->wiring.slack,
		.watch = slot->model.watch,
	};
	struct rig *rig;

	problem_say(&name, "the model library %s", slot->model.library);
	rig = setup.model ? model_rig_open(&setup, seed, &info, problem) : NULL;
	if (!rig)
		return NULL;
	memcpy(slot->model.serial, info.serial, sizeof(slot->model.serial));
	slot->wiring.serial = slot->model.serial;
	model_rig_wiring(&info, &setup.design, &slot->wiring);
	return rig;
}

/* The risks are told before the first cut, since that may crash the host. */
static struct rig *open_hardware(const struct slot *slot, struct problem *problem)
{
	struct rig *rig = hardware_rig_open(&slot->wiring, problem);

	for (size_t i = 0; rig && i < rig->host->count; i++) {
		const struct host_finding *finding = &rig->host->findings[i];
		char *clean = text_cleaned(finding->said.text);

		if (finding->fitness == HOST_AT_RISK)
			fprintf(stderr, "%s: warning about the host: %s\n", slot->name, clean);
		free(clean);
	}
	return rig;
}

struct rig *slot_rig_open(struct slot *slot, uint64_t seed, struct problem *problem)
{
	switch (slot->kind) {
	case SLOT_HARDWARE:
		return open_hardware(slot, problem);
	case SLOT_VIRTUAL:
		return virtual_rig_open_with_slack(&slot->settings, slot->wiring.slack, seed);
	case SLOT_QEMU:
		return qemu_rig_open(&slot->qemu, &slot->wiring, problem);
	case SLOT_MODEL:
		return open_library(slot, seed, problem);
	case SLOT_KIND_COUNT:
		break;
	}
	problem_say(problem, "the slot is of no known kind");
	return NULL;
}

struct rig *slot_rig_open_surveyed(struct slot *slot, uint64_t seed, struct host_survey *survey,
				   struct problem *problem)
{
	if (slot->kind != SLOT_HARDWARE)
		return slot_rig_open(slot, seed, problem);
	hardware_rig_survey(survey, &slot->wiring);
	if (host_survey_refusal(survey, problem) < 0) {
		problem->text[0] = '\0';
		return NULL;
	}

	struct rig *rig = hardware_rig_open(&slot->wiring, problem);

	/* An open rig also knows what reading its changes back has shown. */
	if (rig)
		*survey = *rig->host;
	return rig;
}

const char *slot_rig_shared_part(const struct slot *a, const struct slot *b)
{
	const char *part = slots_shared_part(a, b);

	if (part || a->kind != SLOT_HARDWARE || b->kind != SLOT_HARDWARE)
		return part;
	return hardware_rig_shared_part(&a->wiring, &b->wiring);
}
