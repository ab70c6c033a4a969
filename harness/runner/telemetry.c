#include "harness/runner/telemetry.h"

#include <isa-l/crc64.h>

#include "harness/runner/events.h"
#include "harness/runner/functions.h"
#include "harness/runner/known_state.h"
#include "harness/runner/outcome.h"
#include "harness/runner/reset.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"
#include "harness/util/memory.h"

#define BLOCK_BYTES 512
#define MOST_BYTES (1 << 20)
#define PART_BYTES 4096
/* A drive may need long to collect the data. No further part is asked for after this time. */
#define TIMEOUT_NS (30 * NS_PER_S)
/* CTHID, in the Log Specific Parameter of CDW10. */
#define CREATE_DATA (1U << 8)

static struct telemetry_state *state_of(const struct session *session)
{
	return (struct telemetry_state *)session->telemetry;
}

bool telemetry_is_due(struct session *session, const struct case_result *result)
{
	struct telemetry_state *state = state_of(session);
	size_t before = state->met_count;

	for (size_t i = 0; i < result->finding_count; i++) {
		const struct finding *finding = &result->findings[i];
		uint64_t kind =
			crc64_ecma_refl(0, (const uint8_t *)finding->kind, strlen(finding->kind));
		size_t at = 0;

		while (at < state->met_count &&
		       (state->met[at].rule != finding->rule || state->met[at].kind != kind))
			at++;
		if (at == state->met_count && at < TELEMETRY_MAX_READINGS) {
			state->met[at].rule = finding->rule;
			state->met[state->met_count++].kind = kind;
		}
	}
	return state->met_count > before;
}

static int get_part(struct session *session, uint8_t id, uint8_t *log, size_t offset, size_t bytes)
{
	struct command command = command_get_log(id, (uint32_t)bytes);

	/* Without RAE, the controller would let its own capture go (Base 2.1, Figure 216). */
	if (id == NVME_LOG_LID_TELEMETRY_CTRL)
		command.dwords.cdw10 |= LOG_RAE;
	else if (!offset)
		command.dwords.cdw10 |= CREATE_DATA;
	command.dwords.cdw12 = (uint32_t)offset;
	command.timeout_ns = TIMEOUT_NS;
	return controller_run(session->controllers[0], &command, log + offset, NULL);
}

/* Every data area starts at block 1, so the largest last block gives the size. */
static size_t size_of(const uint8_t *header)
{
	int64_t last = max_i64(get_le16(header + offsetof(struct nvme_telemetry_log, dalb1)),
			       get_le16(header + offsetof(struct nvme_telemetry_log, dalb2)));

	last = max_i64(last, get_le16(header + offsetof(struct nvme_telemetry_log, dalb3)));
	return (size_t)min_i64((last + 1) * BLOCK_BYTES, MOST_BYTES);
}

/* Returns the last command's status. The length stays 0 if the controller has captured nothing. */
static int read_log(struct session *session, uint8_t id, uint8_t *log, size_t *length)
{
	int64_t deadline_ns = session_now_ns(session) + TIMEOUT_NS;
	int status = NVME_SC_SUCCESS;
	size_t size = BLOCK_BYTES;

	while (*length < size && session_now_ns(session) < deadline_ns) {
		size_t bytes = (size_t)min_i64((int64_t)(size - *length), PART_BYTES);

		status = get_part(session, id, log, *length, bytes);
		if (status != NVME_SC_SUCCESS)
			break;
		if (id == NVME_LOG_LID_TELEMETRY_CTRL &&
		    !log[offsetof(struct nvme_telemetry_log, ctrlavail)])
			break;
		*length += bytes;
		if (session_identity(session)->has_log_offsets)
			size = size_of(log);
	}
	return status;
}

static void save_log(struct session *session, uint8_t id, enum page_kind kind)
{
	struct telemetry_state *state = state_of(session);
	size_t length = 0;
	uint8_t *log;

	if (state->given_up || !outcome_is_running(session) || !function_takes_commands(session, 0))
		return;
	log = must_alloc(MOST_BYTES, 1);
	events_hide_commands(session, true);
	state->given_up = read_log(session, id, log, &length) == STATUS_NO_ANSWER;
	/* The reset ends the command, which could otherwise hold up the next case. */
	if (state->given_up && outcome_is_running(session))
		reset_run(session, 0, RESET_CONTROLLER);
	events_hide_commands(session, false);
	if (length)
		events_record(session, (struct event){ .kind = EVENT_PAGE,
						       .page = { kind, { log, length } } });
	free(log);
	if (state->given_up && outcome_is_running(session))
		known_state_restore(session);
}

void telemetry_save(struct session *session)
{
	const uint8_t *identify = session->identity->functions[0].identify_page;

	if (!(identify[offsetof(struct nvme_id_ctrl, lpa)] & NVME_CTRL_LPA_TELEMETRY))
		return;
	save_log(session, NVME_LOG_LID_TELEMETRY_HOST, PAGE_TELEMETRY);
	save_log(session, NVME_LOG_LID_TELEMETRY_CTRL, PAGE_CONTROLLER_TELEMETRY);
}
