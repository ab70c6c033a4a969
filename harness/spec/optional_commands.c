#include "harness/spec/optional_commands.h"

#define ENTRY_BYTES 2

bool optional_commands_are_known(struct bytes list)
{
	return list.length >= ENTRY_BYTES && list.length / ENTRY_BYTES > get_le16(list.data);
}

bool optional_commands_have(struct bytes list, enum nmimt type, uint8_t opcode)
{
	for (size_t i = 1; optional_commands_are_known(list) && i <= get_le16(list.data); i++) {
		const uint8_t *entry = list.data + i * ENTRY_BYTES;

		if (bits_of(entry[0], 6, 3) == type && entry[1] == opcode)
			return true;
	}
	return false;
}

bool optional_commands_lack_admin(struct bytes list, uint8_t opcode)
{
	bool mandatory = opcode == nvme_admin_get_log_page || opcode == nvme_admin_identify ||
			 opcode == nvme_admin_get_features;

	return !mandatory && optional_commands_are_known(list) &&
	       !optional_commands_have(list, NMIMT_ADMIN, opcode);
}
