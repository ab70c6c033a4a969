/* The lists of NVMe-MI 2.1, Figures 61, 82 and 118, as an endpoint may send them. */
#include "harness/spec/aem.h"
#include "harness/spec/optional_commands.h"
#include "harness/util/memory.h"
#include "tests/support/test.h"

#define BYTES_OF(array) ((struct bytes){ array, sizeof(array) })

/* A temperature event; the start of controller 0102h with vendor bytes; the subsystem's end. */
static const uint8_t occurrences[] = {
	3, 0, 39, 0,	0, 7, 0x2b,		    /* generation 5, retry 3 */
	9, 1, 0,  0x06, 0, 0, 0,    0, 2, 40,	    /* 10 bytes */
	9, 1, 2,  0x02, 2, 1, 0,    0, 1, 1,  0, 7, /* 12 bytes */
	9, 1, 0,  0x02, 0, 0, 0,    0, 2, 6,
};

static int count_shutdowns(struct bytes list)
{
	struct shutdown_occurrence occurrence;
	int count = 0;

	for (size_t at = 0; aem_next_shutdown(list, &at, &occurrence);)
		count++;
	return count;
}

TEST(other_events_and_vendor_bytes_are_stepped_over)
{
	struct shutdown_occurrence first, second;
	size_t at = 0;

	ck_assert(aem_next_shutdown(BYTES_OF(occurrences), &at, &first));
	ck_assert(aem_next_shutdown(BYTES_OF(occurrences), &at, &second));
	ck_assert(first.scope == AE_SCOPE_CONTROLLER && first.controller_id == 0x102);
	ck_assert(first.shst == 1 && !first.subsystem_type);
	ck_assert(second.scope == AE_SCOPE_SUBSYSTEM && second.shst == 2 && second.subsystem_type);
	ck_assert_int_eq(aem_generation(BYTES_OF(occurrences)), 5);
}

TEST(a_list_that_is_cut_off_or_damaged_gives_only_its_whole_occurrences)
{
	for (size_t length = 1; length < sizeof(occurrences); length++) {
		uint8_t *copy = must_copy(occurrences, length);

		ck_assert_int_eq(count_shutdowns((struct bytes){ copy, length }), length >= 29);
		for (size_t i = 0; i < length; i++) {
			copy[i] = i % 2 ? 0 : UINT8_MAX;
			ck_assert_int_le(count_shutdowns((struct bytes){ copy, length }), 1);
			copy[i] = occurrences[i];
		}
		free(copy);
	}
}

TEST(the_supported_events_are_found_by_the_lengths_that_the_list_gives)
{
	static const uint8_t list[] = { 2, 0, 13, 0, 6, 0xff, 4, 0x06, 0, 0x02, 3, 0x02, 0x80 };

	ck_assert(aem_supports(BYTES_OF(list), AE_SHUTDOWN_STATUS));
	ck_assert(!aem_supports((struct bytes){ list, sizeof(list) - 1 }, AE_SHUTDOWN_STATUS));
	ck_assert(!aem_supports(BYTES_OF(list), 0x03));
}

TEST(an_optional_command_is_lacking_only_by_a_whole_list)
{
	static const uint8_t list[] = { 2, 0, NMIMT_ADMIN << 3, 0x80, NMIMT_MI << 3, 0x84 };

	ck_assert(!optional_commands_lack_admin(BYTES_OF(list), nvme_admin_format_nvm));
	ck_assert(optional_commands_lack_admin(BYTES_OF(list), nvme_admin_sanitize_nvm));
	ck_assert(!optional_commands_lack_admin(BYTES_OF(list), nvme_admin_identify));
	ck_assert(
		!optional_commands_lack_admin((struct bytes){ list, 5 }, nvme_admin_sanitize_nvm));
}
