#include "reports/command_table.h"

#include <endian.h>

#include "harness/spec/admin.h"
#include "harness/spec/optional_commands.h"
#include "harness/util/memory.h"

/* What Identify Controller has to report for a media command to exist. */
static const struct {
	uint8_t opcode;
	uint8_t log;
	uint16_t oacs;
	uint8_t lpa;
} capabilities[] = {
	{ nvme_admin_get_log_page, NVME_LOG_LID_DEVICE_SELF_TEST,
	  .oacs = NVME_CTRL_OACS_SELF_TEST },
	{ nvme_admin_get_log_page, NVME_LOG_LID_TELEMETRY_HOST, .lpa = NVME_CTRL_LPA_TELEMETRY },
	{ nvme_admin_get_log_page, NVME_LOG_LID_TELEMETRY_CTRL, .lpa = NVME_CTRL_LPA_TELEMETRY },
	{ nvme_admin_get_log_page, NVME_LOG_LID_PERSISTENT_EVENT,
	  .lpa = NVME_CTRL_LPA_PERSETENT_EVENT },
	{ nvme_admin_ns_mgmt, .oacs = NVME_CTRL_OACS_NS_MGMT },
	{ nvme_admin_ns_attach, .oacs = NVME_CTRL_OACS_NS_MGMT },
	{ nvme_admin_fw_commit, .oacs = NVME_CTRL_OACS_FW },
	{ nvme_admin_fw_download, .oacs = NVME_CTRL_OACS_FW },
	{ nvme_admin_dev_self_test, .oacs = NVME_CTRL_OACS_SELF_TEST },
	{ nvme_admin_format_nvm, .oacs = NVME_CTRL_OACS_FORMAT },
	{ nvme_admin_security_send, .oacs = NVME_CTRL_OACS_SECURITY },
	{ nvme_admin_security_recv, .oacs = NVME_CTRL_OACS_SECURITY },
	{ nvme_admin_get_lba_status, .oacs = NVME_CTRL_OACS_LBA_STATUS },
};

void command_table_add(struct command_table *table, const struct slot_result *result)
{
	struct nvme_id_ctrl page;

	table->controllers = (int)max_i64(table->controllers, result->run.controllers);
	if (result->identity.identify.length >= sizeof(page)) {
		memcpy(&page, result->identity.identify.data, sizeof(page));
		table->identified = true;
		table->oacs = le16toh(page.oacs);
		table->lpa = page.lpa;
		table->sanicap = le32toh(page.sanicap);
	}
	for (int opcode = 0; opcode <= UINT8_MAX; opcode++) {
		struct bytes list = result->identity.optional_commands;

		table->listed[opcode] |= optional_commands_have(list, NMIMT_ADMIN, opcode);
		table->unlisted[opcode] |= optional_commands_lack_admin(list, opcode);
	}
	if (!result->commands || !result->commands->count)
		return;
	if (!table->tallies)
		table->tallies = must_alloc(1, sizeof(*table->tallies));
	command_tallies_add_all(table->tallies, result->commands);
}

static bool identify_denies(const struct command_table *table, const struct command_tally *tally)
{
	if (!table->identified)
		return false;
	if (tally->opcode == nvme_admin_sanitize_nvm)
		return !bits_of(table->sanicap, 2, 0);
	for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
		if (capabilities[i].opcode == tally->opcode &&
		    capabilities[i].log == tally->selector)
			return !(table->oacs & capabilities[i].oacs) &&
			       !(table->lpa & capabilities[i].lpa);
	}
	return false;
}

static bool was_tried(const struct command_tally *tally)
{
	for (int row = 0; row < TABLE_ROWS; row++) {
		if (table_cell_total(&tally->cells[row][0]) ||
		    table_cell_total(&tally->cells[row][1]))
			return true;
	}
	return false;
}

static struct phrase refusal_phrase(const struct command_tally *tally)
{
	struct problem refusal;

	if (tally->refusal_mi_status)
		return phrase("in normal operation it was refused with NVMe-MI status %02Xh",
			      tally->refusal_mi_status);
	status_explain(&refusal, "in normal operation it", tally->refusal_status);
	return phrase("%s", refusal.text);
}

/* The word of a bench's `allow` that the command needs, or NULL. */
static const char *permission_for(const struct command_tally *tally)
{
	switch (command_effect_of(COMMAND_TYPE_ADMIN, tally->opcode, tally->selector)) {
	case ALTERS_FORMAT:
		return "format";
	case ALTERS_SANITIZE:
		return "sanitize";
	case ALTERS_FIRMWARE:
		return "firmware";
	case ALTERS_OTHER:
		return "raw";
	default:
		return NULL;
	}
}

/* Why no built-in case sends the command, or NULL. */
static const char *harm_of(const struct command_tally *tally)
{
	if (tally->opcode >= FIRST_VENDOR_CODE)
		return "only its vendor knows what it does";
	if (tally->opcode == nvme_admin_get_log_page && tally->selector == NVME_LOG_LID_RESERVATION)
		return "reading it takes a notification away from its host";
	switch (tally->opcode) {
	case nvme_admin_security_send:
		return "no security protocol defines a harmless one, and a wrong one can lock the "
		       "drive";
	case nvme_admin_ns_mgmt:
	case nvme_admin_ns_attach:
	case nvme_admin_capacity_mgmt:
		return "a run could not undo it";
	default:
		return NULL;
	}
}

static struct phrase why_not_tried(const struct command_table *table,
				   const struct command_tally *tally)
{
	const char *permission = permission_for(tally);

	if (was_tried(tally))
		return phrase("%s", "");
	if (tally->served_normally)
		return phrase("it was served in normal operation, and none arrived in a shutdown");
	if (identify_denies(table, tally))
		return phrase("Identify Controller does not report it");
	if (table->unlisted[tally->opcode])
		return phrase("it is not in the endpoint's Optionally Supported Command List");
	if (tally->refusal_mi_status || tally->refusal_status)
		return refusal_phrase(tally);
	if (harm_of(tally))
		return phrase("%s; a lab's own case can send it%s", harm_of(tally),
			      permission ? ", with \"raw\" in \"allow\"" : "");
	if (table->tallies->count == MAX_COMMAND_TALLIES)
		return phrase("not known, since the run sent more commands than the table holds");
	if (permission)
		return phrase(
			"no case sent it; a case that does needs \"%s\" in the slot's \"allow\"",
			permission);
	return phrase("no case sent it");
}

/* Whether it gets a line even if it was never sent. */
static bool is_listed_by_base(const struct command_tally *key)
{
	const struct command_row *row =
		command_find(COMMAND_TYPE_ADMIN, key->opcode, key->selector);

	return row && row->accesses_media && row != command_row(COMMAND_SANITIZE_NAMESPACE);
}

static void visit_command(const struct slot_report *slot, struct command_tally key,
			  void (*visit)(const struct command_table_line *line, void *argument),
			  void *argument)
{
	const struct command_table *table = &slot->commands;

	for (; key.controller < table->controllers; key.controller++) {
		const struct command_tally *found = command_tallies_find(table->tallies, &key);
		struct command_table_line line;

		if (!(found && was_tried(found)) && !is_listed_by_base(&key) &&
		    !(key.opcode >= FIRST_VENDOR_CODE && table->listed[key.opcode]) &&
		    !(found &&
		      command_accesses_media(COMMAND_TYPE_ADMIN, key.opcode, key.selector)))
			continue;
		line = (struct command_table_line){
			.title = command_title(true, key.opcode, key.selector),
			.accesses_media = command_accesses_media(COMMAND_TYPE_ADMIN, key.opcode,
								 key.selector),
			.tally = found ? *found : key,
		};
		line.why_not_tried = why_not_tried(table, &line.tally);
		visit(&line, argument);
	}
}

void command_table_walk(const struct slot_report *slot,
			void (*visit)(const struct command_table_line *line, void *argument),
			void *argument)
{
	for (int media = 1; slot->commands.tallies && media >= 0; media--) {
		for (int opcode = 0; opcode <= UINT8_MAX; opcode++) {
			int last = command_tally_has_selector(opcode) ? UINT8_MAX : 0;

			for (int selector = 0; selector <= last; selector++) {
				struct command_tally key = { .opcode = opcode,
							     .selector = selector };

				if (command_accesses_media(COMMAND_TYPE_ADMIN, opcode, selector) ==
				    media)
					visit_command(slot, key, visit, argument);
			}
		}
	}
}
