#include "harness/spec/commands.h"

#include "harness/spec/admin.h"
#include "harness/spec/features.h"
#include "harness/spec/mi.h"
#include "harness/util/bytes.h"

#define DWORD_BYTES 4
/* A whole Identify page would keep a 100 kHz bus busy for 420 ms. */
#define OOB_IDENTIFY_BYTES 128

/* The parts that several rows of the table share. */
#define ROW(its_paths, its_type, code) .paths = (its_paths), .type = (its_type), .opcode = (code)
#define ROW_ADMIN(code) ROW(PATH_IN_BAND | PATH_OUT_OF_BAND, COMMAND_TYPE_ADMIN, code)
#define ROW_MEDIA(code) ROW_ADMIN(code), .accesses_media = true
#define ROW_QUEUE(code) ROW(PATH_IN_BAND, COMMAND_TYPE_ADMIN, code), .alters = ALTERS_STATE
#define ROW_SELECTS(id) .selector = SELECTOR_FIXED, .dwords.cdw10 = (id)
#define ROW_ANY_IDENTIFY                                                          \
	ROW_ADMIN(nvme_admin_identify), .length = LENGTH_OF_PAGE,                 \
					.in_band_bytes = NVME_IDENTIFY_DATA_SIZE, \
					.oob_bytes = OOB_IDENTIFY_BYTES
#define ROW_IDENTIFY(cns) ROW_ANY_IDENTIFY, ROW_SELECTS(cns)
#define ROW_ANY_LOG(bytes)                                                                      \
	ROW_ADMIN(nvme_admin_get_log_page), .scope = SCOPE_ALL_NAMESPACES,                      \
					    .length = LENGTH_IN_NUMD, .in_band_bytes = (bytes), \
					    .oob_bytes = (bytes)
#define ROW_LOG(id, bytes) ROW_ANY_LOG(bytes), ROW_SELECTS(id)
#define ROW_MEDIA_LOG(id) ROW_LOG(id, 512), .accesses_media = true
#define ROW_BYTES(bytes) .in_band_bytes = (bytes), .oob_bytes = (bytes)
#define ROW_IO(code) ROW(PATH_IN_BAND, COMMAND_TYPE_IO, code), .scope = SCOPE_NAMESPACE
#define ROW_MI(code) ROW(PATH_OUT_OF_BAND, COMMAND_TYPE_MI, code)
#define ROW_STRUCTURE(nmd0)                                                       \
	ROW_MI(MI_OPCODE_READ_STRUCTURE), .dwords.cdw10 = (nmd0),                 \
					  .title = "Read NVMe-MI Data Structure", \
					  .label = "Structure"
#define ROW_PRIMITIVE(code, name)                                                        \
	ROW(PATH_OUT_OF_BAND, COMMAND_TYPE_PRIMITIVE, code), .title = name " primitive", \
							     .label = (name)
#define ROW_CONTROL(code) ROW(PATH_OUT_OF_BAND, COMMAND_TYPE_MCTP_CONTROL, code)

static const struct command_row rows[] = {
#define COMMAND(name, text, ...) [COMMAND_##name] = { .word = (text), __VA_ARGS__ },
#define WORDLESS(name, ...) [COMMAND_##name] = { __VA_ARGS__ },
#include "harness/spec/command_table.h"
	[COMMAND_RAW] = { ROW_ADMIN(0), .length = LENGTH_GIVEN, .alters = ALTERS_OTHER },
	[COMMAND_RAW_MI] = { ROW_MI(0), .alters = ALTERS_OTHER },
};

const struct command_row *command_row(enum command_name name)
{
	return &rows[name];
}

const struct command_row *command_find_general(enum command_type type, uint8_t opcode)
{
	for (const struct command_row *row = rows; row < rows + COMMAND_COUNT; row++) {
		if (row->opcode == opcode && row->type == type && row->selector != SELECTOR_FIXED)
			return row;
	}
	return NULL;
}

const struct command_row *command_find(enum command_type type, uint8_t opcode, uint32_t cdw10)
{
	for (const struct command_row *row = rows; row < rows + COMMAND_COUNT; row++) {
		if (row->opcode == opcode && row->type == type && row->selector == SELECTOR_FIXED &&
		    bits_of(row->dwords.cdw10 ^ cdw10, 7, 0) == 0)
			return row;
	}
	return command_find_general(type, opcode);
}

bool command_accesses_media(enum command_type type, uint8_t opcode, uint32_t cdw10)
{
	const struct command_row *row;

	if (type != COMMAND_TYPE_ADMIN)
		return false;
	if ((opcode == nvme_admin_get_log_page ? bits_of(cdw10, 7, 0) : opcode) >=
	    FIRST_VENDOR_CODE)
		return true;
	row = command_find(type, opcode, cdw10);
	return row && row->accesses_media;
}

bool command_takes_bytes(enum command_name name, enum command_path path)
{
	enum command_length length = rows[name].length;

	if (length == LENGTH_OF_PAGE)
		return path == PATH_OUT_OF_BAND;
	return length != LENGTH_FIXED && length != LENGTH_IN_BLOCKS;
}

uint32_t command_default_bytes(enum command_name name, enum command_path path)
{
	return path == PATH_IN_BAND ? rows[name].in_band_bytes : rows[name].oob_bytes;
}

static struct command_dwords dwords_merged(struct command_dwords a, struct command_dwords b)
{
	return (struct command_dwords){ a.nsid | b.nsid,   a.cdw2 | b.cdw2,   a.cdw3 | b.cdw3,
					a.cdw10 | b.cdw10, a.cdw11 | b.cdw11, a.cdw12 | b.cdw12,
					a.cdw13 | b.cdw13, a.cdw14 | b.cdw14, a.cdw15 | b.cdw15 };
}

static uint32_t dwords_for(uint32_t bytes)
{
	return bytes / DWORD_BYTES + (bytes % DWORD_BYTES != 0);
}

static void put_log_length(struct built_command *built, enum command_path path)
{
	uint32_t dwords = built->data_bytes ? dwords_for(built->data_bytes) : 1;
	uint32_t last_dword = built->data_offset / DWORD_BYTES + dwords - 1;

	built->dwords.cdw10 |= bits_of(last_dword, 15, 0) << 16;
	built->dwords.cdw11 |= bits_of(last_dword, 31, 16);
	if (path == PATH_OUT_OF_BAND) {
		/* Before NVMe-MI 2.1, an endpoint may refuse a log read without RAE. */
		built->dwords.cdw10 |= LOG_RAE;
		built->data_bytes = dwords * DWORD_BYTES;
	}
}

struct built_command command_build(enum command_name name, enum command_path path,
				   struct command_arguments arguments)
{
	const struct command_row *row = &rows[name];
	struct built_command built = { .type = row->type,
				       .opcode =
					       name >= COMMAND_RAW ? arguments.opcode : row->opcode,
				       .dwords = dwords_merged(row->dwords, arguments.dwords),
				       .data_bytes = arguments.bytes };

	if (row->selector == SELECTOR_GIVEN)
		built.dwords.cdw10 |= arguments.id;
	if (row->scope != SCOPE_NONE && !built.dwords.nsid)
		built.dwords.nsid = row->scope == SCOPE_NAMESPACE ? arguments.nsid : NVME_NSID_ALL;
	if (path == PATH_OUT_OF_BAND && row->type == COMMAND_TYPE_ADMIN)
		built.data_bytes = dwords_for(arguments.bytes) * DWORD_BYTES;

	switch (row->length) {
	case LENGTH_FIXED:
		break;
	case LENGTH_GIVEN:
	case LENGTH_OF_PAGE:
		built.data_offset = arguments.offset;
		break;
	case LENGTH_IN_NUMD:
		built.data_offset = path == PATH_OUT_OF_BAND ? arguments.offset : 0;
		put_log_length(&built, path);
		break;
	case LENGTH_IN_MNDW:
		built.dwords.cdw10 |= bits_of(arguments.block, 31, 0);
		built.dwords.cdw11 |= bits_of(arguments.block, 63, 32);
		built.dwords.cdw12 |= dwords_for(arguments.bytes ?: 1) - 1;
		break;
	case LENGTH_OF_IMAGE:
		built.dwords.cdw10 |= dwords_for(arguments.bytes ?: 1) - 1;
		built.dwords.cdw11 |= arguments.offset / DWORD_BYTES;
		break;
	case LENGTH_IN_AL:
	case LENGTH_IN_NMD1:
		built.dwords.cdw11 |= arguments.bytes;
		break;
	case LENGTH_IN_BLOCKS:
		built.dwords.cdw10 |= bits_of(arguments.block, 31, 0);
		built.dwords.cdw11 |= bits_of(arguments.block, 63, 32);
		built.dwords.cdw12 |= arguments.blocks - 1;
		break;
	}
	return built;
}

uint64_t command_asked_bytes(const struct built_command *command)
{
	const struct command_dwords *dwords = &command->dwords;

	if (command->type != COMMAND_TYPE_ADMIN)
		return 0;
	switch (command->opcode) {
	case nvme_admin_identify:
		return NVME_IDENTIFY_DATA_SIZE;
	case nvme_admin_get_log_page:
		return ((uint64_t)(dwords->cdw11 << 16 | dwords->cdw10 >> 16) + 1) * DWORD_BYTES;
	case nvme_admin_get_features:
		return feature_data_bytes(dwords->cdw10, dwords->cdw11);
	case nvme_admin_security_recv:
		return dwords->cdw11;
	case nvme_admin_get_lba_status:
		return ((uint64_t)dwords->cdw12 + 1) * DWORD_BYTES;
	default:
		return 0;
	}
}

enum command_effect command_effect_of(enum command_type type, uint8_t opcode, uint32_t cdw10)
{
	const struct command_row *row = command_find(type, opcode, cdw10);

	return row ? row->alters : ALTERS_OTHER;
}

bool command_may_take_long(uint8_t opcode, uint32_t cdw10)
{
	enum command_effect effect = command_effect_of(COMMAND_TYPE_ADMIN, opcode, cdw10);

	return effect == ALTERS_FORMAT || effect == ALTERS_SANITIZE || effect == ALTERS_FIRMWARE ||
	       effect == ALTERS_OTHER;
}
