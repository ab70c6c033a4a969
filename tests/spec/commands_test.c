#include <string.h>

#include "harness/mi/message.h"
#include "harness/nvme/commands.h"
#include "harness/spec/admin.h"
#include "tests/support/test.h"

static const struct command_dwords every_dword = { 1, 2, 3, 10, 11, 12, 13, 14, 15 };

static struct command_arguments usual_arguments(enum command_name name, enum command_path path)
{
	return (struct command_arguments){
		.id = 0x7e, .nsid = 5, .blocks = 1, .bytes = command_default_bytes(name, path)
	};
}

/* What was built is recognized as its row, and has its row's name. */
static void assert_known_as(const struct command_row *row, enum command_type type, uint8_t opcode,
			    uint32_t cdw10)
{
	const struct command_row *found = command_find(type, opcode, cdw10);
	const struct command_row *named = row->title ? row : command_find_general(type, opcode);

	ck_assert_ptr_nonnull(found);
	ck_assert_ptr_nonnull(named);
	ck_assert_int_eq(type, row->type);
	ck_assert_uint_eq(opcode, row->opcode);
	ck_assert_int_eq(found->alters, row->alters);
	ck_assert_int_eq(command_accesses_media(type, opcode, cdw10), row->accesses_media);
	ck_assert_ptr_nonnull(strstr(command_title_of(type, opcode, cdw10).text, named->title));
	ck_assert_ptr_nonnull(strstr(command_label(type, opcode, cdw10).text,
				     named->label ? named->label : named->title));
}

TEST_EACH(every_row_is_built_on_its_paths_and_named, COMMAND_COUNT)
{
	const struct command_row *row = command_row(_i);

	ck_assert_uint_ne(row->paths, 0);
	if (row->paths & PATH_IN_BAND) {
		struct command command = command_from_table(_i, usual_arguments(_i, PATH_IN_BAND));

		assert_known_as(row, command.queue ? COMMAND_TYPE_IO : COMMAND_TYPE_ADMIN,
				command.opcode, command.dwords.cdw10);
		ck_assert_uint_eq(command.read_bytes, row->in_band_bytes);
	}
	if (row->paths & PATH_OUT_OF_BAND) {
		struct oob_request_event fields =
			mi_request_from_table(_i, usual_arguments(_i, PATH_OUT_OF_BAND)).fields;

		assert_known_as(row, command_type_of_oob(fields.type), fields.opcode, fields.word0);
		ck_assert_uint_eq(fields.type == OOB_ADMIN ? fields.data_length : fields.word1,
				  row->oob_bytes ?: row->dwords.cdw11);
	}
}

TEST(explore_picks_only_harmless_commands_that_a_case_can_name_on_that_path)
{
	for (int name = 0; name < COMMAND_COUNT; name++) {
		const struct command_row *row = command_row(name);
		unsigned picked = (row->in_band_weight ? PATH_IN_BAND : 0) |
				  (row->oob_weight ? PATH_OUT_OF_BAND : 0);

		ck_assert_uint_eq(picked & ~(row->word ? row->paths : 0), 0);
		ck_assert(!picked || row->alters == ALTERS_NOTHING ||
			  row->alters == ALTERS_ENDPOINT);
	}
}

TEST(the_media_commands_are_these_and_the_vendors)
{
	static const uint8_t opcodes[] = { 0x0d, 0x10, 0x11, 0x14, 0x15, 0x20,
					   0x80, 0x81, 0x82, 0x84, 0x86, 0x8c };
	static const uint8_t logs[] = { 0x03, 0x06, 0x07, 0x08, 0x0a, 0x0b, 0x0d,
					0x0e, 0x0f, 0x10, 0x11, 0x15, 0x16, 0x80 };

	for (int code = 0; code <= UINT8_MAX; code++) {
		ck_assert_int_eq(command_accesses_media(COMMAND_TYPE_ADMIN, code, 0),
				 code >= 0xc0 || memchr(opcodes, code, sizeof(opcodes)));
		ck_assert_int_eq(command_accesses_media(COMMAND_TYPE_ADMIN, 0x02, LOG_RAE | code),
				 code >= 0xc0 || memchr(logs, code, sizeof(logs)));
		ck_assert(!command_accesses_media(COMMAND_TYPE_MI, code, 0));
	}
}

TEST(a_command_without_a_row_is_named_by_its_number)
{
	ck_assert_mem_eq(command_title(true, 0xc1, 0).text, "Admin command C1h", 18);
	ck_assert_mem_eq(command_title(true, 0x02, 0x1c0).text, "Get Log Page C0h", 17);
	ck_assert_mem_eq(command_label(COMMAND_TYPE_MI, 0x33, 0).text, "MI 33h", 7);
}

TEST(every_dword_of_an_admin_request_is_in_its_place)
{
	struct mi_request request = mi_request_from_table(
		COMMAND_SANITIZE, (struct command_arguments){ .dwords = every_dword });
	uint8_t message[MI_MAX_REQUEST_BYTES];

	ck_assert_uint_eq(mi_request_encode(&request, message), 72);
	for (size_t dword = 1; dword <= 15; dword++)
		ck_assert_uint_eq(get_le32(message + 4 + 4 * dword),
				  dword <= 3 || dword >= 10 ? dword : 0);
}
