#include "harness/plan/case/command_actions.h"

#include "harness/spec/admin.h"

#define FORMAT_SES(value) ((value) << 9)
#define COMMIT_ACTION(value) ((value) << 3)
#define LSP(value) ((value) << LOG_LSP_SHIFT)
/* With AUSE set, a drive whose Sanitize has failed can still be told to leave that state. */
#define SANITIZE_START(action) ((action) | 1 << 3)
#define ONE_OVERWRITE_PASS (1 << 4)

const struct word command_action_words[] = {
	{ "usual", COMMAND_ACTION_USUAL },
	{ "short", COMMAND_ACTION_SHORT },
	{ "extended", COMMAND_ACTION_EXTENDED },
	{ "abort", COMMAND_ACTION_ABORT },
	{ "create", COMMAND_ACTION_CREATE },
	{ "establish", COMMAND_ACTION_ESTABLISH },
	{ "read", COMMAND_ACTION_READ },
	{ "release", COMMAND_ACTION_RELEASE },
	{ "user-data-erase", COMMAND_ACTION_USER_DATA_ERASE },
	{ "crypto-erase", COMMAND_ACTION_CRYPTO_ERASE },
	{ "block-erase", COMMAND_ACTION_BLOCK_ERASE },
	{ "overwrite", COMMAND_ACTION_OVERWRITE },
	{ "exit-failure", COMMAND_ACTION_EXIT_FAILURE },
	{ "replace", COMMAND_ACTION_REPLACE },
	{ "replace-and-activate", COMMAND_ACTION_REPLACE_AND_ACTIVATE },
	{ "activate", COMMAND_ACTION_ACTIVATE },
	{ "activate-now", COMMAND_ACTION_ACTIVATE_NOW },
	{ "activate-current", COMMAND_ACTION_ACTIVATE_CURRENT },
	{ NULL, 0 },
};

/* A command's first row is its usual action. */
static const struct action_row {
	enum command_name name;
	enum command_action action;
	uint32_t cdw10;
} rows[] = {
	{ COMMAND_SELF_TEST, COMMAND_ACTION_SHORT, 0x1 },
	{ COMMAND_SELF_TEST, COMMAND_ACTION_EXTENDED, 0x2 },
	{ COMMAND_SELF_TEST, COMMAND_ACTION_ABORT, 0xf },
	{ COMMAND_HOST_TELEMETRY_LOG, COMMAND_ACTION_READ, 0 },
	{ COMMAND_HOST_TELEMETRY_LOG, COMMAND_ACTION_CREATE, LSP(1) },
	{ COMMAND_EVENT_LOG, COMMAND_ACTION_ESTABLISH, LSP(NVME_PEVENT_LOG_EST_CTX_AND_READ) },
	{ COMMAND_EVENT_LOG, COMMAND_ACTION_READ, LSP(NVME_PEVENT_LOG_READ) },
	{ COMMAND_EVENT_LOG, COMMAND_ACTION_RELEASE, LSP(NVME_PEVENT_LOG_RELEASE_CTX) },
	{ COMMAND_FORMAT, COMMAND_ACTION_USUAL, 0 },
	{ COMMAND_FORMAT, COMMAND_ACTION_USER_DATA_ERASE, FORMAT_SES(1) },
	{ COMMAND_FORMAT, COMMAND_ACTION_CRYPTO_ERASE, FORMAT_SES(2) },
	{ COMMAND_SANITIZE, COMMAND_ACTION_USUAL, 0 },
	{ COMMAND_SANITIZE, COMMAND_ACTION_EXIT_FAILURE, 1 },
	{ COMMAND_SANITIZE, COMMAND_ACTION_BLOCK_ERASE, SANITIZE_START(2) },
	{ COMMAND_SANITIZE, COMMAND_ACTION_OVERWRITE, SANITIZE_START(3) | ONE_OVERWRITE_PASS },
	{ COMMAND_SANITIZE, COMMAND_ACTION_CRYPTO_ERASE, SANITIZE_START(4) },
	{ COMMAND_FIRMWARE_COMMIT, COMMAND_ACTION_REPLACE_AND_ACTIVATE, COMMIT_ACTION(1) },
	{ COMMAND_FIRMWARE_COMMIT, COMMAND_ACTION_REPLACE, COMMIT_ACTION(0) },
	{ COMMAND_FIRMWARE_COMMIT, COMMAND_ACTION_ACTIVATE, COMMIT_ACTION(2) },
	{ COMMAND_FIRMWARE_COMMIT, COMMAND_ACTION_ACTIVATE_NOW, COMMIT_ACTION(3) },
	{ COMMAND_FIRMWARE_COMMIT, COMMAND_ACTION_ACTIVATE_CURRENT, COMMIT_ACTION(2) },
};

static const struct action_row *find(enum command_name name, enum command_action action)
{
	for (const struct action_row *row = rows; row < rows + COUNT_OF(rows); row++) {
		if (row->name == name && (row->action == action || action == COMMAND_ACTION_USUAL))
			return row;
	}
	return NULL;
}

bool command_has_actions(enum command_name name)
{
	return command_has_action(name, COMMAND_ACTION_USUAL);
}

bool command_has_action(enum command_name name, enum command_action action)
{
	return find(name, action) != NULL;
}

uint32_t command_action_bits(enum command_name name, enum command_action action)
{
	const struct action_row *row = find(name, action);

	return row ? row->cdw10 : 0;
}
