/* What is known of each command, and the builder for both paths. command_table.h has the rows. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum command_name {
#define COMMAND(name, ...) COMMAND_##name,
#define WORDLESS(name, ...) COMMAND_##name,
#include "harness/spec/command_table.h"
#undef COMMAND
#undef WORDLESS
	COMMAND_COUNT,
	/* A case gives these two by opcode. Ask `command_find` what such a command is. */
	COMMAND_RAW = COMMAND_COUNT,
	COMMAND_RAW_MI,
};

/* Each type has its own set of opcodes. */
enum command_type {
	COMMAND_TYPE_ADMIN,
	COMMAND_TYPE_IO,
	COMMAND_TYPE_MI,
	COMMAND_TYPE_PRIMITIVE,
	COMMAND_TYPE_MCTP_CONTROL,
	COMMAND_TYPE_PCIE,
};

enum command_path {
	PATH_IN_BAND = 1 << 0,
	PATH_OUT_OF_BAND = 1 << 1,
};

/* Whether the low byte of CDW10 selects a log, a feature or an Identify structure. */
enum command_selector {
	SELECTOR_NONE,
	/* The row is for the one value in its `dwords`. */
	SELECTOR_FIXED,
	/* The caller gives it, as `id`. The row stands for every value without a row of its own. */
	SELECTOR_GIVEN,
};

/* What goes into NSID. */
enum command_scope {
	SCOPE_NONE,
	SCOPE_NAMESPACE,
	SCOPE_ALL_NAMESPACES,
};

/* Where a command says how much data it moves. Bits 1:0 of an NVMe opcode give the direction. */
enum command_length {
	/* Nowhere, and a case cannot choose it. */
	LENGTH_FIXED,
	/* In band the page comes whole. Out of band, DOFST and DLEN choose a part. */
	LENGTH_OF_PAGE,
	/* NUMDL and NUMDU of Get Log Page. */
	LENGTH_IN_NUMD,
	LENGTH_IN_NMD1,
	/* CDW11 of Security Receive. */
	LENGTH_IN_AL,
	/* CDW12 of Get LBA Status. */
	LENGTH_IN_MNDW,
	/* NUMD and OFST of Firmware Image Download. */
	LENGTH_OF_IMAGE,
	/* The case gives the length, and also the dwords that state it. */
	LENGTH_GIVEN,
	/* SLBA and NLB. */
	LENGTH_IN_BLOCKS,
};

/* What a command changes in the drive. */
enum command_effect {
	ALTERS_NOTHING,
	/* The state of the Management Endpoint or of a Command Slot. */
	ALTERS_ENDPOINT,
	/* What the drive is doing: its queues, a shutdown, a reset or a self-test. */
	ALTERS_STATE,
	ALTERS_FEATURES,
	/* The blocks that the command addresses. */
	ALTERS_BLOCKS,
	ALTERS_FORMAT,
	ALTERS_SANITIZE,
	ALTERS_FIRMWARE,
	/* Something else that lasts, such as the namespaces or the security state. */
	ALTERS_OTHER,
};

/* `cdw10` and `cdw11` also hold NMD0 and NMD1, a primitive's parameter or a control message's data.
 */
struct command_dwords {
	uint32_t nsid;
	uint32_t cdw2;
	uint32_t cdw3;
	uint32_t cdw10;
	uint32_t cdw11;
	uint32_t cdw12;
	uint32_t cdw13;
	uint32_t cdw14;
	uint32_t cdw15;
};

struct command_row {
	/* The name in a case file, or NULL. */
	const char *word;
	/* The name in messages. A row with SELECTOR_FIXED may leave it to its opcode's general row.
	 */
	const char *title;
	/* A shorter name for waveforms, or NULL for the title. */
	const char *label;

	/* A set of `enum command_path`. */
	unsigned paths;
	enum command_type type;
	uint8_t opcode;
	enum command_selector selector;
	enum command_scope scope;
	/* The bits that are always set. */
	struct command_dwords dwords;

	enum command_length length;
	/* The length of the data on each path, unless a case gives another. */
	uint32_t in_band_bytes;
	uint32_t oob_bytes;
	/* A case may give DOFST. */
	bool takes_offset;
	/* It acts on both Command Slots, and is sent on slot 0. */
	bool on_both_slots;

	/* For an Admin command: it may be refused with Admin Command Media Not Ready. */
	bool accesses_media;
	enum command_effect alters;

	/* How often `explore` picks it among the commands of its kind. With 0 it never does. */
	unsigned in_band_weight;
	unsigned oob_weight;
};

const struct command_row *command_row(enum command_name name);

/* The row with this selector, or else the opcode's general row, or else NULL. */
const struct command_row *command_find(enum command_type type, uint8_t opcode, uint32_t cdw10);
/* The row that stands for any selector, or NULL. */
const struct command_row *command_find_general(enum command_type type, uint8_t opcode);

/* Vendor specific Admin commands and logs count as accessing media. */
bool command_accesses_media(enum command_type type, uint8_t opcode, uint32_t cdw10);

/* Whether a case may choose the length of the data. */
bool command_takes_bytes(enum command_name name, enum command_path path);
uint32_t command_default_bytes(enum command_name name, enum command_path path);

/* The builder ignores the members that the command's row has no use for. */
struct command_arguments {
	/* For SELECTOR_GIVEN. */
	uint8_t id;
	/* For COMMAND_RAW and COMMAND_RAW_MI. */
	uint8_t opcode;
	/* For SCOPE_NAMESPACE, unless `dwords` has one. */
	uint32_t nsid;
	/* The length of the data. */
	uint32_t bytes;
	/* DOFST; or OFST in bytes, for LENGTH_OF_IMAGE. */
	uint32_t offset;
	/* For LENGTH_IN_BLOCKS and LENGTH_IN_MNDW. `blocks` is from 1 to 65536. */
	uint64_t block;
	uint32_t blocks;
	/* Further bits to set. */
	struct command_dwords dwords;
};

/* A command that is ready for the in-band driver or the NVMe-MI client. */
struct built_command {
	enum command_type type;
	uint8_t opcode;
	struct command_dwords dwords;
	uint32_t data_offset;
	/* Out of band, an Admin command moves whole dwords. */
	uint32_t data_bytes;
};

struct built_command command_build(enum command_name name, enum command_path path,
				   struct command_arguments arguments);

/* How much data the command's own dwords ask the drive for, as far as the table knows; or 0. */
uint64_t command_asked_bytes(const struct built_command *command);

/* A command that the table does not know counts as ALTERS_OTHER. */
enum command_effect command_effect_of(enum command_type type, uint8_t opcode, uint32_t cdw10);

/* For an Admin command: it may do all its work on the media before it completes. */
bool command_may_take_long(uint8_t opcode, uint32_t cdw10);
