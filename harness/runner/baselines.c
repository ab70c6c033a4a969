#include "harness/runner/baselines.h"

#include <isa-l/crc64.h>

#include "harness/runner/endpoint.h"
#include "harness/runner/outcome.h"
#include "harness/runner/requests.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"
#include "harness/spec/names.h"
#include "harness/util/text.h"

static struct sent_baselines *state_of(const struct session *session)
{
	return (struct sent_baselines *)session->baselines;
}

static uint64_t baseline_key(const struct step *step)
{
	struct built_command built = step_command_built(step);
	uint32_t rest[] = { built.type,
			    built.opcode,
			    built.data_offset,
			    built.data_bytes,
			    step->command.clear,
			    step->command.without_rae,
			    (uint32_t)step->controller };

	return crc64_ecma_refl(
		crc64_ecma_refl(0, (const uint8_t *)&built.dwords, sizeof(built.dwords)),
		(const uint8_t *)rest, sizeof(rest));
}

static const struct sent_baseline *find_baseline(const struct session *session,
						 const struct step *step)
{
	for (size_t i = 0; i < state_of(session)->count && i < MAX_BASELINES; i++) {
		if (state_of(session)->ring[i].key == baseline_key(step))
			return &state_of(session)->ring[i];
	}
	return NULL;
}

static void take_baseline(struct session *session, struct step plain)
{
	struct sent_baseline *baseline =
		&state_of(session)->ring[state_of(session)->count++ % MAX_BASELINES];
	const struct oob_response_event *response;
	struct problem refusal = { "" };
	struct mi_request request;

	plain.command.ish = false;
	plain.command.slot = 0;
	plain.command.legacy_flags = OOB_FLAG_DOFSTV | OOB_FLAG_DLENV;
	request = oob_request_of(session, &plain);
	response = endpoint_exchange(session, &request);
	if (!endpoint_is_success(response) && request.fields.type == OOB_ADMIN)
		endpoint_explain(
			&refusal,
			command_title(true, request.fields.opcode, request.fields.word0).text,
			response);
	baseline->key = baseline_key(&plain);
	text_clean(baseline->refusal, sizeof(baseline->refusal), refusal.text,
		   strlen(refusal.text));
}

/* A log's specific parameter may create telemetry data, or open or close a reporting context. */
static bool is_harmless_to_repeat(const struct step *step)
{
	struct built_command built = step_command_built(step);
	bool is_log = built.type == COMMAND_TYPE_ADMIN && built.opcode == nvme_admin_get_log_page;

	return command_effect_of(built.type, built.opcode, built.dwords.cdw10) == ALTERS_NOTHING &&
	       !(is_log && bits_of(built.dwords.cdw10, 14, LOG_LSP_SHIFT));
}

const char *baselines_refusal(const struct session *session, const struct test_case *test_case)
{
	for (size_t i = 0; i < test_case->step_count; i++) {
		const struct step *step = &test_case->steps[i];
		const struct sent_baseline *baseline =
			step->kind == STEP_OOB ? find_baseline(session, step) : NULL;

		if (baseline && *baseline->refusal)
			return baseline->refusal;
	}
	return NULL;
}

void baselines_take(struct session *session, const struct test_case *test_case)
{
	for (size_t i = 0; i < test_case->step_count && outcome_is_running(session); i++) {
		const struct step *step = &test_case->steps[i];

		if (step->kind == STEP_FRU && !state_of(session)->has_fru) {
			state_of(session)->has_fru = true;
			mi_read_fru(session->endpoint->client);
		}
		if (step->kind == STEP_OOB && is_harmless_to_repeat(step) &&
		    !find_baseline(session, step))
			take_baseline(session, *step);
	}
}

void baselines_forget(struct session *session)
{
	state_of(session)->count = 0;
}

void baselines_note_by_hand(struct session *session, const struct step *step,
			    const struct oob_response_event *response)
{
	bool needs_none = endpoint_is_success(response) ||
			  (response && (response->status == STATUS_POWER_LOSS ||
					response->status == STATUS_MEDIA_NOT_READY));

	if (!session->power->on || !is_harmless_to_repeat(step) || find_baseline(session, step))
		return;
	if (!session->shutdown->latest.asked && !step->command.ish && response)
		state_of(session)->ring[state_of(session)->count++ % MAX_BASELINES] =
			(struct sent_baseline){ .key = baseline_key(step) };
	else if (session->shutdown->latest.asked && !needs_none)
		attempt_missed(session, "the answer was not judged, since the rules have none from "
					"normal operation to compare it with; first send the "
					"command at SHST 00b, without ISH");
}
