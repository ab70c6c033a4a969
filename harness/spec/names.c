#include "harness/spec/names.h"

#include <libnvme.h>
#include <stdio.h>

#include "harness/util/bytes.h"

/* What goes before an opcode that has no row. */
static const struct {
	const char *title;
	const char *label;
} type_names[] = {
	[COMMAND_TYPE_ADMIN] = { "Admin command", "Admin" },
	[COMMAND_TYPE_IO] = { "I/O command", "I/O" },
	[COMMAND_TYPE_MI] = { "NVMe-MI command", "MI" },
	[COMMAND_TYPE_PRIMITIVE] = { "Control primitive", "Primitive" },
	[COMMAND_TYPE_MCTP_CONTROL] = { "MCTP control message", "MCTP" },
	[COMMAND_TYPE_PCIE] = { "PCIe Command", "PCIe" },
};

enum command_type command_type_of_oob(enum oob_type type)
{
	switch (type) {
	case OOB_PRIMITIVE:
		return COMMAND_TYPE_PRIMITIVE;
	case OOB_MI:
		return COMMAND_TYPE_MI;
	case OOB_ADMIN:
		return COMMAND_TYPE_ADMIN;
	case OOB_PCIE:
		return COMMAND_TYPE_PCIE;
	case OOB_MCTP_CONTROL:
		break;
	}
	return COMMAND_TYPE_MCTP_CONTROL;
}

static struct command_title name_of(enum command_type type, uint8_t opcode, uint32_t cdw10,
				    bool brief)
{
	const struct command_row *row = command_find(type, opcode, cdw10);
	struct command_title name;
	const char *text;

	if (row && !row->title)
		row = command_find_general(type, opcode);
	if (!row) {
		snprintf(name.text, sizeof(name.text), "%s %02Xh",
			 brief ? type_names[type].label : type_names[type].title, opcode);
		return name;
	}
	text = brief && row->label ? row->label : row->title;
	if (row->selector == SELECTOR_NONE)
		snprintf(name.text, sizeof(name.text), "%s", text);
	else
		snprintf(name.text, sizeof(name.text), "%s %02Xh", text, bits_of(cdw10, 7, 0));
	return name;
}

struct command_title command_title_of(enum command_type type, uint8_t opcode, uint32_t cdw10)
{
	return name_of(type, opcode, cdw10, false);
}

struct command_title command_title(bool admin, uint8_t opcode, uint32_t cdw10)
{
	return command_title_of(admin ? COMMAND_TYPE_ADMIN : COMMAND_TYPE_IO, opcode, cdw10);
}

struct command_title command_label(enum command_type type, uint8_t opcode, uint32_t cdw10)
{
	return name_of(type, opcode, cdw10, true);
}

int status_explain(struct problem *problem, const char *what, int status)
{
	const char *name;

	if (status < 0)
		return problem_set(problem, "%s got no answer", what);

	/* libnvme follows each name with a colon and a sentence. */
	name = nvme_status_to_string(status, false);
	if (status > UINT8_MAX)
		return problem_set(problem, "%s was refused with status type %Xh code %02Xh (%.*s)",
				   what, (unsigned)status >> 8, (unsigned)status & UINT8_MAX,
				   (int)strcspn(name, ":"), name);
	return problem_set(problem, "%s was refused with status %02Xh (%.*s)", what,
			   (unsigned)status, (int)strcspn(name, ":"), name);
}
