/* The steps that use the SMBus. */
#include "harness/runner/step_type.h"

#include "harness/runner/command_needs.h"
#include "harness/runner/endpoint.h"
#include "harness/runner/moments.h"
#include "harness/runner/outcome.h"
#include "harness/runner/requests.h"
#include "harness/runner/reset.h"
#include "harness/runner/state.h"
#include "harness/runner/timed_requests.h"
#include "harness/spec/names.h"
#include "harness/spec/optional_commands.h"

/* Waits for each part but the last, which it leaves in `request`. False if one failed. */
static bool ask_first_parts(struct session *session, const struct step *step,
			    struct mi_request *request)
{
	const struct oob_request_event *fields = &request->fields;

	while (fields->origin.more_parts) {
		const struct oob_response_event *response = endpoint_exchange(session, request);
		struct problem refusal;

		if (!endpoint_is_success(response)) {
			endpoint_explain(&refusal, "a part of a long transfer", response);
			return attempt_missed(session, "%s", refusal.text);
		}
		*request = oob_part_of(session, step,
				       fields->origin.part_offset + fields->data_length);
	}
	return true;
}

/* Silence, 05h and 24h do not say that the drive lacks the command, so the rules get to see more.
 */
static void ask_or_skip(struct session *session, const struct mi_request *request)
{
	const struct oob_response_event *response = endpoint_exchange(session, request);
	struct problem refusal;
	struct problem what;

	if (!response || endpoint_is_success(response) || response->status == STATUS_POWER_LOSS ||
	    response->status == STATUS_MEDIA_NOT_READY ||
	    (request->fields.opcode == nvme_admin_fw_commit &&
	     status_asks_for_wider_reset(response->status)))
		return;
	problem_say(&what, "out of band, %s",
		    command_title(true, request->fields.opcode, request->fields.word0).text);
	endpoint_explain(&refusal, what.text, response);
	if (optional_commands_lack_admin(
		    endpoint_survey_optional_commands(session, request->controller),
		    request->fields.opcode))
		problem_say(&refusal, "%s is not in the Optionally Supported Command List",
			    what.text);
	attempt_skip_case(session, &refusal);
}

static void shut_down(struct session *session, const struct step *step,
		      const struct mi_request *request)
{
	uint64_t id = shutdown_request_by_command(session, request);

	if (id && !step->command.in_flight)
		mi_await(session->endpoint->client, id);
}

static void run_oob(struct session *session, const struct step *step)
{
	struct mi_request request = oob_part_of(session, step, 0);

	/* On auxiliary power alone the endpoint may be silent, so it is simply tried. */
	if (session->power->on && !endpoint_connect(session))
		return;
	if (!alterations_permit(session, step) || !ask_first_parts(session, step, &request))
		return;
	if (step_resets_subsystem(step))
		reset_by_command(session, &request);
	else if (step_shuts_down_subsystem(step))
		shut_down(session, step, &request);
	else if (step->command.at != MOMENT_NOW)
		timed_requests_add(session, &request, step->command.at,
				   moment_offset_ns(session, step->command.plus));
	else if (step->command.in_flight)
		endpoint_send(session, &request);
	else if (step->command.or_skip)
		ask_or_skip(session, &request);
	else if (session->by_hand->active)
		baselines_note_by_hand(session, step, endpoint_exchange(session, &request));
	else
		endpoint_ask(session, &request);
}

static const char *oob_missing_from_drive(const struct session *session, const struct step *step)
{
	/* An endpoint that gave no revision has another reason, which comes next. */
	if (step->command.ish && session->facts->major == 1 &&
	    session->setup.slot->declares.ish != DECLARED_YES)
		return "the drive does not report NVMe-MI 2.0 or later; if it implements Ignore "
		       "Shutdown, add `declares: {ish: true}` to the bench";
	if (step->command.name == COMMAND_PCIE_CONFIG_READ && session->facts->major &&
	    !optional_commands_have(endpoint_survey_optional_commands(session, step->controller),
				    NMIMT_PCIE, MI_PCIE_CONFIG_READ))
		return "PCIe Configuration Read is not in the Optionally Supported Command List";
	return command_missing_from_drive(session, step);
}

static const char *oob_broken_part(const struct session *session, const struct step *step)
{
	if (*session->facts->refuses_admin.text &&
	    oob_request_of(session, step).fields.type == OOB_ADMIN)
		return session->facts->refuses_admin.text;
	if (step->command.slot && session->facts->slot_1_is_silent)
		return "Command Slot 1 does not answer, even at SHST 00b";
	return NULL;
}

const struct step_type step_type_oob = {
	.run = run_oob,
	.missing_from_bench = command_missing_from_bench,
	.missing_from_drive = oob_missing_from_drive,
	.broken_part = oob_broken_part,
	.uses_endpoint = step_always,
	.leads_to_cut = step_always,
};

static void run_aem(struct session *session, const struct step *step)
{
	(step->level.on ? aem_enable : aem_disable)(session);
}

static const char *aem_missing_from_bench(const struct session *session, const struct step *step)
{
	(void)step;
	if (session->endpoint->client && !mi_receives_aems(session->endpoint->client))
		return "no Asynchronous Event Message is received through the kernel's MCTP; use "
		       "i2c-dev or an Aardvark";
	return NULL;
}

static const char *aem_missing_from_drive(const struct session *session, const struct step *step)
{
	(void)step;
	if (!session->facts->has_shutdown_aem && !*session->facts->unusable.text)
		return "the Management Endpoint does not have the Shutdown Status event";
	return NULL;
}

const struct step_type step_type_aem = {
	.run = run_aem,
	.missing_from_bench = aem_missing_from_bench,
	.missing_from_drive = aem_missing_from_drive,
	.uses_endpoint = step_always,
};

static void run_fru(struct session *session, const struct step *step)
{
	(void)step;
	if (session->power->on)
		endpoint_await_power_up(session);
	if (outcome_is_running(session))
		mi_read_fru(session->endpoint->client);
}

static const char *fru_missing_from_bench(const struct session *session, const struct step *step)
{
	(void)step;
	if (!session->setup.rig->smbus || !session->setup.slot->wiring.management.fru_address)
		return "the bench has no FRU device under \"management\"";
	return NULL;
}

const struct step_type step_type_fru = {
	.run = run_fru,
	.missing_from_bench = fru_missing_from_bench,
	.uses_endpoint = step_always,
};
