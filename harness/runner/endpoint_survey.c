#include "harness/runner/endpoint_survey.h"

#include "harness/mi/bodies.h"
#include "harness/runner/endpoint.h"
#include "harness/runner/outcome.h"
#include "harness/runner/state.h"
#include "harness/spec/aem.h"
#include "harness/spec/mi.h"

/* Longer than any endpoint is known to be deaf after a response. */
#define SAFE_GAP_NS (64 * NS_PER_MS)
#define SHORTEST_GAP_NS (500 * NS_PER_US)
#define GAP_TRIALS 6

#define VPD_STEP_BYTES 256
#define VPD_MOST_BYTES 2048

static struct endpoint_facts *state_of(const struct session *session)
{
	return (struct endpoint_facts *)session->facts;
}

static struct mi_request subsystem_request(uint8_t slot)
{
	struct mi_request request =
		mi_command(MI_OPCODE_READ_STRUCTURE, MI_NMD0_SUBSYSTEM_INFORMATION, 0);

	request.fields.slot = slot;
	return request;
}

/* Whether the endpoint takes, at the first try, a row of requests, each sent this long after the
 * last response. */
static bool hears_after(struct session *session, int64_t gap_ns)
{
	struct mi_request request = mi_mctp_control(MI_CONTROL_GET_EID, 0);
	uint64_t nacks = mi_nacks(session->endpoint->client);
	bool heard = true;

	mi_set_command_gap(session->endpoint->client, gap_ns);
	for (int trial = 0; trial < GAP_TRIALS && heard; trial++)
		heard = endpoint_exchange(session, &request) &&
			mi_nacks(session->endpoint->client) == nacks;
	return heard;
}

/* A trial may have been slower than the run will be, so a gap that had to be found is doubled. */
static void find_command_gap(struct session *session)
{
	int64_t given_ns = session->setup.slot->wiring.management.command_gap_ns;
	int64_t gap_ns = given_ns;

	/* One lost request proves nothing, so the gap in the bench gets a second try. */
	for (int trial = 0; trial < 2; trial++) {
		if (hears_after(session, given_ns))
			return;
	}
	do
		gap_ns = max_i64(2 * gap_ns, SHORTEST_GAP_NS);
	while (gap_ns <= SAFE_GAP_NS && !hears_after(session, gap_ns));
	/* If no gap helps, the silence has another cause, which the rules are to judge. */
	mi_set_command_gap(session->endpoint->client,
			   gap_ns <= SAFE_GAP_NS ? 2 * gap_ns : given_ns);
}

/* What the VPD says, by either way of reading it. */
struct vpd {
	struct endpoint_times times;
	bool has_drives_serial;
	/* There may be more to it than was read. */
	bool cut_short;
};

static struct vpd vpd_of(const struct session *session, struct bytes image)
{
	struct problem ignored;
	struct endpoint_times times;
	struct fru fru;

	fru_parse(image, &fru, &ignored);
	times = topology_endpoint_times(&fru);
	/* The descriptor may go on in a record that was not read. */
	times.described &= !fru.cut_short || times.unresponsive_ns;
	return (struct vpd){
		.times = times,
		.has_drives_serial = strcmp(fru.fields[FRU_SERIAL],
					    session->identity->functions[0].identify.serial) == 0,
		.cut_short = fru.cut_short,
	};
}

static struct vpd vpd_by_command(struct session *session)
{
	struct vpd vpd = { .cut_short = true };
	uint8_t image[VPD_MOST_BYTES];

	for (uint32_t at = 0; vpd.cut_short && at < sizeof(image); at += VPD_STEP_BYTES) {
		struct mi_request request = mi_command(MI_OPCODE_VPD_READ, at, VPD_STEP_BYTES);
		const struct oob_response_event *response = endpoint_ask(session, &request);

		if (!response || response->data.length < VPD_STEP_BYTES)
			break;
		memcpy(image + at, response->data.data, VPD_STEP_BYTES);
		vpd = vpd_of(session, (struct bytes){ image, at + VPD_STEP_BYTES });
	}
	return vpd;
}

/* A slot that is stuck gets an Abort before its second request, and the last goes to slot 1. */
static void read_revision(struct session *session)
{
	const struct oob_response_event *response = NULL;
	struct mi_subsystem subsystem;

	for (int attempt = 0; attempt < 3 && !response; attempt++) {
		struct mi_request request = subsystem_request(attempt == 2);

		response = endpoint_ask(session, &request);
	}
	if (response && mi_subsystem_decode(response->data, &subsystem)) {
		state_of(session)->major = subsystem.major;
		state_of(session)->minor = subsystem.minor;
	}
}

static void read_optional_commands(struct session *session, int controller)
{
	uint16_t id = session->identity->functions[controller].identify.controller_id;
	struct mi_request request =
		mi_command(MI_OPCODE_READ_STRUCTURE, MI_NMD0_OPTIONAL_COMMANDS | id, 0);
	const struct oob_response_event *response = endpoint_ask(session, &request);
	size_t length = response ? (size_t)min_i64(response->data.length, MI_MOST_DATA_BYTES) : 0;

	state_of(session)->optional_commands[controller].length = length;
	if (length)
		memcpy(state_of(session)->optional_commands[controller].data, response->data.data,
		       length);
}

static void read_options(struct session *session)
{
	struct mi_request events = mi_command(MI_OPCODE_CONFIGURATION_GET, MI_NMD0_ASYNC_EVENT, 0);
	const struct oob_response_event *response = NULL;

	for (int i = 0; state_of(session)->major && i < session->function_count; i++)
		read_optional_commands(session, i);
	if (state_of(session)->major >= 2 && mi_receives_aems(session->endpoint->client))
		response = endpoint_ask(session, &events);
	state_of(session)->has_shutdown_aem =
		response && aem_supports(response->data, AE_SHUTDOWN_STATUS);
}

struct bytes endpoint_survey_optional_commands(const struct session *session, int controller)
{
	return (struct bytes){ state_of(session)->optional_commands[controller].data,
			       state_of(session)->optional_commands[controller].length };
}

static bool basic_management_has_serial(struct session *session)
{
	struct problem ignored;
	struct mi_basic basic;

	return mi_read_basic(session->endpoint->client, &basic, &ignored) > 0 &&
	       strcmp(basic.serial.text, session->identity->functions[0].identify.serial) == 0;
}

static bool match_and_read_times(struct session *session, struct vpd on_fru_device)
{
	struct endpoint_facts *facts = state_of(session);
	struct problem refusal;
	bool matched = endpoint_confirm_serial(session, &refusal);
	struct vpd vpd = on_fru_device;

	if (!outcome_is_running(session))
		return false;
	if (!matched || (facts->major >= 2 && !vpd.times.unresponsive_ns))
		vpd = vpd_by_command(session);
	if (vpd.times.described)
		facts->times = vpd.times;
	if (matched || vpd.has_drives_serial || on_fru_device.has_drives_serial ||
	    basic_management_has_serial(session))
		return true;
	facts->major = facts->minor = 0;
	problem_say(&facts->unusable,
		    "the Management Endpoint cannot be matched with the drive: %s, and no VPD has "
		    "the drive's serial number; either the drive is at fault, or the bus, the mux "
		    "channel or the address leads to another device",
		    refusal.text);
	return false;
}

bool endpoint_survey(struct session *session)
{
	const struct management_wiring *wiring = &session->setup.slot->wiring.management;
	struct endpoint_facts *facts = state_of(session);
	struct vpd on_fru_device = { 0 };

	if (mi_read_fru(session->endpoint->client))
		on_fru_device = vpd_of(session, mi_fru_image(session->endpoint->client));
	facts->times = on_fru_device.times;
	mi_set_command_gap(session->endpoint->client, max_i64(wiring->command_gap_ns, SAFE_GAP_NS));
	if (!endpoint_await_start(session)) {
		mi_set_command_gap(session->endpoint->client, wiring->command_gap_ns);
		problem_say(&facts->unusable,
			    "the Management Endpoint at address 0x%02x does not answer; either it "
			    "is dead, or the bus or the adapter is, which \"lastgasp check\" tests",
			    wiring->endpoint_address);
		return false;
	}
	find_command_gap(session);
	read_revision(session);
	read_options(session);
	return match_and_read_times(session, on_fru_device) && outcome_is_running(session);
}

void endpoint_survey_commands(struct session *session)
{
	struct mi_request on_slot_1 = subsystem_request(1);
	struct mi_request on_slot_0 = subsystem_request(0);
	struct mi_request smart = mi_get_log(NVME_LOG_LID_SMART, sizeof(struct nvme_smart_log));
	struct problem refusal;
	bool answered = false;

	smart.controller_id = session->identity->functions[0].identify.controller_id;
	if (!endpoint_confirm_serial(session, &refusal) && !endpoint_ask(session, &smart))
		problem_say(&state_of(session)->refuses_admin,
			    "the Management Endpoint serves no Admin commands: %s", refusal.text);
	/* The second request follows an Abort. */
	for (int trial = 0; trial < 2 && !answered; trial++)
		answered = endpoint_exchange(session, &on_slot_1);
	/* An answer on slot 0 shows that the adapter still receives. */
	state_of(session)->slot_1_is_silent = !answered && endpoint_exchange(session, &on_slot_0);
}

void endpoint_survey_mark_unusable(struct session *session, const char *cause)
{
	problem_say(&state_of(session)->unusable, "%s", cause);
}

const char *endpoint_survey_why_unusable(const struct session *session)
{
	return state_of(session)->unusable.text;
}

const char *endpoint_survey_why_no_admin(const struct session *session)
{
	return state_of(session)->refuses_admin.text;
}

bool endpoint_survey_slot_1_is_silent(const struct session *session)
{
	return state_of(session)->slot_1_is_silent;
}
