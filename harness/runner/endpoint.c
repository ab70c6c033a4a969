#include "harness/runner/endpoint.h"

#include "harness/mi/bodies.h"
#include "harness/mi/codes.h"
#include "harness/runner/pump.h"
#include "harness/runner/requests.h"

/* NVMe-MI 1.2, 8.1: an access in the first second after power-on is undefined. */
#define ENDPOINT_START_NS (NS_PER_S + NS_PER_MS)
#define CONNECT_TIMEOUT_NS (5 * NS_PER_S)

void endpoint_forget(struct session *session)
{
	if (!session->mi)
		return;
	session->aim_count = 0;
	mi_forget(session->mi);
	session->endpoint_paused = false;
	session->endpoint_ready_ns =
		now_ns(session) + ENDPOINT_START_NS + session->setup.slot->wiring.slack.adapter_ns;
}

uint64_t endpoint_send(struct session *session, const struct mi_request *request)
{
	const struct oob_request_event *fields = &request->fields;
	uint64_t id = session->mi_failed ? 0 : mi_send(session->mi, request);

	if (!id) {
		step_missed(session, "too many out-of-band requests were waiting to be sent");
		return 0;
	}
	if (fields->type == OOB_PRIMITIVE && fields->opcode == MI_PRIMITIVE_PAUSE)
		session->endpoint_paused = true;
	if (fields->type == OOB_PRIMITIVE && fields->opcode == MI_PRIMITIVE_RESUME)
		session->endpoint_paused = false;
	session->last_request = id;
	session->last_request_sent_ns = NEVER_NS;
	session->calm = false;
	return id;
}

const struct oob_response_event *endpoint_ask(struct session *session,
					      const struct mi_request *request)
{
	uint64_t id = endpoint_send(session, request);
	const struct oob_response_event *response = id ? mi_await(session->mi, id) : NULL;

	return response && !response->mi_status && !response->status ? response : NULL;
}

static bool is_same_drive(struct session *session)
{
	const struct identify *identify = &session->functions[0].identify;
	struct mi_request request =
		mi_identify(NVME_IDENTIFY_CNS_CTRL, 0, MI_SERIAL_OFFSET, MI_SERIAL_BYTES);
	const struct oob_response_event *response;
	struct mi_serial serial;

	request.controller_id = identify->controller_id;
	response = endpoint_ask(session, &request);
	/* Once it is known to be this drive, a refusal is the drive's answer, for the rules. */
	if (!response || !mi_serial_decode(response->data, MI_SERIAL_OFFSET, &serial))
		return session->identified ||
		       rig_failed(session,
				  "the Management Endpoint did not give the serial number of "
				  "controller %u, so it may be another drive's; check the bus, the "
				  "mux channel and the address",
				  identify->controller_id);
	return strcmp(serial.text, identify->serial) == 0 ||
	       rig_failed(session,
			  "the Management Endpoint has serial number \"%s\" and the PCIe function "
			  "has \"%s\"; check the bus, the mux channel and the address",
			  serial.text, identify->serial);
}

bool endpoint_connect(struct session *session)
{
	if (session->mi_failed)
		return false;
	if (mi_connected(session->mi))
		return true;
	pump_until(session, session->endpoint_ready_ns);
	if (!mi_connect(session->mi, now_ns(session) + CONNECT_TIMEOUT_NS))
		return step_missed(session, "the Management Endpoint did not answer");
	return is_same_drive(session);
}

/* The client ends every request within a bound, so the deadline may be NEVER_NS. */
bool endpoint_await_sent(struct session *session, int64_t deadline_ns)
{
	while (session->last_request && mi_progress(session->mi, session->last_request) < MI_SENT &&
	       pump_turn(session, deadline_ns))
		;
	if (session->last_request_sent_ns == NEVER_NS)
		return step_missed(session, "an out-of-band request did not go out");
	pump_until(session, session->last_request_sent_ns + 1);
	return is_running(session);
}

void endpoint_settle(struct session *session)
{
	struct mi_request resume = mi_primitive(MI_PRIMITIVE_RESUME, 0);

	if (!session->mi || session->mi_failed)
		return;
	if (session->endpoint_paused)
		endpoint_send(session, &resume);
	while (mi_busy(session->mi) && pump_turn(session, NEVER_NS))
		;
}

/* True the first time that it is asked about a command. */
static bool claim_baseline(struct session *session, const struct step *step)
{
	uint64_t key = (uint64_t)step->command.offset << 48 | (uint64_t)step->command.bytes << 32 |
		       (uint64_t)step->controller << 16 | (uint64_t)step->command.id << 8 |
		       step->command.name;

	for (size_t i = 0; i < session->baseline_count && i < MAX_BASELINES; i++) {
		if (session->baselines[i] == key)
			return false;
	}
	session->baselines[session->baseline_count++ % MAX_BASELINES] = key;
	return true;
}

static bool changes_endpoint(enum command_name name)
{
	return name == COMMAND_PAUSE || name == COMMAND_RESUME || name == COMMAND_ABORT ||
	       name == COMMAND_REPLAY;
}

void endpoint_take_baselines(struct session *session, const struct test_case *test_case)
{
	for (size_t i = 0; i < test_case->step_count && is_running(session); i++) {
		struct step plain = test_case->steps[i];
		struct mi_request request;

		if (plain.kind == STEP_FRU && !session->fru_baseline) {
			session->fru_baseline = true;
			mi_read_fru(session->mi);
		}
		if (plain.kind != STEP_OOB || changes_endpoint(plain.command.name) ||
		    !claim_baseline(session, &plain))
			continue;
		plain.command.ish = false;
		plain.command.slot = 0;
		plain.command.legacy_flags = OOB_FLAG_DOFSTV | OOB_FLAG_DLENV;
		request = oob_request_of(session, &plain);
		endpoint_ask(session, &request);
	}
}
