#include "harness/runner/needs.h"

#include "harness/runner/attempt.h"
#include "harness/runner/io.h"
#include "harness/runner/state.h"
#include "harness/runner/step_type.h"

static bool uses_endpoint(const struct step *step)
{
	return step_has(step, step_type_of(step)->uses_endpoint);
}

static const char *missing_from_bench(const struct session *session, const struct step *step)
{
	const struct step_type *type = step_type_of(step);
	const char *reason =
		type->missing_from_bench ? type->missing_from_bench(session, step) : NULL;

	if (uses_endpoint(step) && !session->endpoint->client)
		return "the bench has no \"management\" SMBus";
	if (reason)
		return reason;
	if (step->controller >= session->function_count)
		return session->setup.slot->kind == SLOT_HARDWARE
			       ? "the slot has too few controllers; list each PCI function in "
				 "drive.pci"
			       : "the slot has too few controllers";
	return step_has(step, type->uses_scratch) ? io_why_unusable(session) : NULL;
}

static const char *missing_from_drive(const struct session *session, const struct step *step)
{
	const struct step_type *type = step_type_of(step);
	const char *reason =
		type->missing_from_drive ? type->missing_from_drive(session, step) : NULL;

	if (reason)
		return reason;
	if (uses_endpoint(step) && *session->facts->unusable.text)
		return session->facts->unusable.text;
	return type->broken_part ? type->broken_part(session, step) : NULL;
}

static const char *too_old(struct session *session, const char *text, int reported, int since)
{
	struct problem cause;

	if (reported >= since)
		return NULL;
	problem_say(&cause, "the drive reports %s %d.%d, and this is defined from %d.%d on", text,
		    reported >> 8, reported & 0xff, since >> 8, since & 0xff);
	return attempt_set_cause(session, &cause);
}

const char *needs_unmet(struct session *session, const struct test_case *test_case)
{
	const char *reason = NULL;

	for (size_t i = 0; i < test_case->step_count && !reason; i++)
		reason = missing_from_bench(session, &test_case->steps[i]);
	for (size_t i = 0; i < test_case->step_count && !reason; i++)
		reason = missing_from_drive(session, &test_case->steps[i]);
	return reason ?: too_old(session, "NVMe", (int)(session->identity->functions[0].identify.version >> 8),
				 test_case->since.nvme)
		      ?: too_old(session, "NVMe-MI", session->facts->major << 8 | session->facts->minor,
				 test_case->since.mi);
}

bool needs_case_uses_endpoint(const struct test_case *test_case)
{
	for (size_t i = 0; i < test_case->step_count; i++) {
		if (uses_endpoint(&test_case->steps[i]))
			return true;
	}
	return false;
}

bool needs_case_uses_scratch(const struct test_case *test_case)
{
	for (size_t i = 0; i < test_case->step_count; i++) {
		const struct step *step = &test_case->steps[i];

		if (step_has(step, step_type_of(step)->uses_scratch))
			return true;
	}
	return false;
}

bool needs_case_has_step(const struct test_case *test_case, enum step_kind kind)
{
	for (size_t i = 0; i < test_case->step_count; i++) {
		if (test_case->steps[i].kind == kind)
			return true;
	}
	return false;
}
