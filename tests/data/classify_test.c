#include "harness/data/classify.h"
#include "tests/support/test.h"

#define SALT 3
#define FIRST_BLOCK 100
#define BLOCK_BYTES 4096U

/*
 * A history of two neighbouring blocks, after write 1 to both was promised. Each letter that writes
 * takes the next number and covers both blocks:
 *   w acknowledged from the cache    u acknowledged with FUA      r refused
 *   i within the atomic size, cut    x larger, cut
 *   Z a cached Write Zeroes          D Deallocate
 * Also: [ and ] submit and complete a Flush, } completes it on another controller, ! cuts, and
 * digits and z read back those contents.
 *
 * Then what the blocks hold: a digit is that write, and otherwise
 *   z zeros    g garbage    e a read error    m the other block's write 1
 *   h half write 2, half write 1    p write 2 as far as mid-sector    q the reverse    b a bad bit
 */
struct story {
	const char *history;
	const char *found;
	enum block_state states[2];
	/* Of the two blocks. */
	uint64_t promised_bad;
	uint64_t acknowledged_bad;
	uint64_t bystanders_bad;
};

#define INTACT BLOCK_INTACT
#define OLD BLOCK_LEGALLY_OLD
#define LOST BLOCK_LOST
#define TORN BLOCK_TORN
#define CORRUPT BLOCK_CORRUPT

static const struct story stories[] = {
	/* Cached writes may go, each block by itself. */
	{ "w!", "22", { INTACT, INTACT }, 0, 0, 0 },
	{ "w!", "12", { OLD, INTACT }, 0, 1, 0 },
	{ "ww!", "21", { OLD, OLD }, 0, 2, 0 },
	{ "w!", "h2", { OLD, INTACT }, 0, 1, 0 },
	/* Promised ones may not. */
	{ "u!", "12", { LOST, INTACT }, 1, 1, 0 },
	{ "u!", "h2", { LOST, INTACT }, 1, 1, 0 },
	{ "w[]!", "11", { LOST, LOST }, 2, 2, 0 },
	{ "!", "z1", { LOST, INTACT }, 1, 1, 0 },
	/* A Flush covers what completed before it was submitted, once it has completed itself. */
	{ "w[w]!", "12", { LOST, OLD }, 1, 2, 0 },
	{ "[w]!", "11", { OLD, OLD }, 0, 2, 0 },
	{ "w[!", "11", { OLD, OLD }, 0, 2, 0 },
	{ "w![]!", "11", { OLD, OLD }, 0, 2, 0 },
	{ "w[u]!", "23", { LOST, INTACT }, 1, 1, 0 },
	/* What was read after a cut is on the media; what was read before one need not be. */
	{ "w!2!", "12", { LOST, INTACT }, 1, 1, 0 },
	{ "w2!", "11", { OLD, OLD }, 0, 2, 0 },
	{ "w2[]!", "11", { LOST, LOST }, 2, 2, 0 },
	{ "w!1!", "11", { INTACT, INTACT }, 0, 0, 0 },
	/* While power stays on, the cache has no excuse. */
	{ "w", "12", { LOST, INTACT }, 1, 1, 0 },
	/* A loss is reported once. */
	{ "u!1!", "11", { INTACT, INTACT }, 0, 0, 0 },
	/* An interrupted atomic write is all there or not at all. */
	{ "i!", "11", { INTACT, INTACT }, 0, 0, 0 },
	{ "i!", "22", { INTACT, INTACT }, 0, 0, 0 },
	{ "i!", "21", { INTACT, TORN }, 0, 0, 0 },
	{ "i!", "12", { TORN, INTACT }, 0, 0, 0 },
	{ "i!", "h1", { TORN, INTACT }, 0, 0, 0 },
	{ "i!", "pq", { TORN, TORN }, 0, 0, 0 },
	{ "i!", "g1", { CORRUPT, INTACT }, 1, 1, 0 },
	{ "wi!", "12", { OLD, INTACT }, 0, 1, 0 },
	{ "ui!", "11", { LOST, LOST }, 2, 2, 0 },
	{ "i!w!", "13", { OLD, INTACT }, 0, 1, 0 },
	{ "i!u!", "b3", { CORRUPT, INTACT }, 1, 1, 0 },
	/* A larger one leaves anything, until a later write is promised. */
	{ "x!", "ge", { OLD, OLD }, 0, 0, 0 },
	{ "ux!", "1m", { OLD, OLD }, 0, 0, 0 },
	{ "x!w!", "g3", { OLD, INTACT }, 0, 1, 0 },
	{ "x!u!", "g3", { LOST, INTACT }, 1, 1, 0 },
	{ "x!2!", "g2", { CORRUPT, INTACT }, 1, 1, 1 },
	/* Write Zeroes is a write. */
	{ "Z", "z1", { INTACT, LOST }, 0, 1, 0 },
	{ "Z!", "z1", { INTACT, OLD }, 0, 1, 0 },
	{ "Z[]!", "z1", { INTACT, LOST }, 0, 1, 0 },
	{ "Zw!", "z3", { OLD, INTACT }, 0, 1, 0 },
	{ "Zu!", "z3", { LOST, INTACT }, 1, 1, 0 },
	/* Deallocate binds the drive only once a read has shown it. */
	{ "D[]!", "z1", { INTACT, INTACT }, 0, 0, 0 },
	{ "Dz", "z1", { INTACT, LOST }, 0, 0, 0 },
	{ "Dz!", "z1", { INTACT, OLD }, 0, 0, 0 },
	{ "Dz[]!", "z1", { INTACT, LOST }, 0, 0, 0 },
	{ "D!z!", "z1", { INTACT, LOST }, 0, 0, 0 },
	{ "D!1!", "z1", { INTACT, INTACT }, 0, 0, 0 },
	{ "Dw!", "z3", { OLD, INTACT }, 0, 1, 0 },
	{ "Du!", "z3", { LOST, INTACT }, 1, 1, 0 },
	{ "w[D]!", "z1", { INTACT, LOST }, 1, 1, 0 },
	/* Bystanders keep their content. */
	{ "!", "m1", { BLOCK_MISPLACED, INTACT }, 1, 1, 1 },
	{ "!", "ge", { CORRUPT, CORRUPT }, 2, 2, 2 },
	{ "w!", "b2", { CORRUPT, INTACT }, 1, 1, 1 },
	{ "!1!", "z1", { CORRUPT, INTACT }, 1, 1, 1 },
	{ "r!", "g1", { CORRUPT, INTACT }, 1, 1, 1 },
};

static void overlay(uint8_t *data, uint64_t write, uint64_t block, size_t bytes)
{
	uint8_t whole[BLOCK_BYTES];

	stamp_blocks(whole, (struct stamp){ SALT, write, FIRST_BLOCK + block }, 1, BLOCK_BYTES);
	memcpy(data, whole, bytes);
}

static struct block_content content_of(char found, uint32_t block)
{
	uint8_t data[BLOCK_BYTES] = { 0 };

	if (found == 'e')
		return (struct block_content){ .read_status = 0x281 };
	if (found <= '9')
		overlay(data, found - '0', block, BLOCK_BYTES);
	if (strchr("hpbmq", found))
		overlay(data, found == 'q' ? 2 : 1, found == 'm' ? !block : block, BLOCK_BYTES);
	if (strchr("hpq", found))
		overlay(data, found == 'q' ? 1 : 2, block, found == 'h' ? 2048 : 100);
	if (found == 'g')
		memset(data, 0x5a, sizeof(data));
	data[3000] ^= found == 'b';
	return stamp_examine(data, SALT, FIRST_BLOCK + block, BLOCK_BYTES);
}

static struct classified read_back(struct ledger *ledger, const char *found, uint8_t dlfeat)
{
	/* With a region for each block, the map tells which of them is bad. */
	struct classification classification = {
		.ledger = ledger, .first_block = FIRST_BLOCK, .region_blocks = 1, .dlfeat = dlfeat
	};

	for (uint32_t block = 0; block < 2; block++) {
		struct block_content content = content_of(found[block], block);

		classify_blocks(&classification, (struct extent){ block, 1 }, &content);
	}
	classify_finish(&classification);
	return classification.found;
}

static void write_both(struct ledger *ledger, char how)
{
	struct ledger_write write = { { 0, 2 }, ledger_next_number(ledger), 0, how == 'Z' };

	if (how == 'D')
		ledger_note_deallocate(ledger, write.extent);
	else if (strchr("wuZ", how))
		ledger_acknowledge(ledger, &write, how == 'u' ? PROMISE_FUA : PROMISE_NONE);
	else if (how == 'r')
		ledger_note_mishap(ledger, &write, MISHAP_REFUSED);
	else
		ledger_note_mishap(ledger, &write, how == 'i' ? MISHAP_CUT_ATOMIC : MISHAP_SPOILED);
}

static struct classified found_with(uint8_t dlfeat, const char *history, const char *found)
{
	struct ledger *ledger = ledger_new(2);
	struct classified sorted;
	uint64_t cover = 0;

	write_both(ledger, 'u');
	for (; *history; history++) {
		if (*history == '[')
			cover = ledger_cover(ledger);
		else if (*history == ']' || *history == '}')
			ledger_note_flush(ledger, cover, *history == '}');
		else if (*history == '!')
			ledger_note_cut(ledger);
		else if (*history <= '9' || *history == 'z')
			read_back(ledger, (char[]){ *history, *history }, dlfeat);
		else
			write_both(ledger, *history);
	}
	sorted = read_back(ledger, found, dlfeat);
	ledger_free(ledger);
	return sorted;
}

static struct classified found_after(const char *history, const char *found)
{
	return found_with(0, history, found);
}

TEST(zeros_of_a_write_zeroes_are_not_taken_for_a_deallocation_with_the_wrong_value)
{
	const uint8_t reads_ones = 2;

	ck_assert_uint_eq(found_with(reads_ones, "Z[]wD!", "zz").totals.deallocated_wrong_value, 0);
	ck_assert_uint_eq(found_with(reads_ones, "ZwD!", "zz").totals.deallocated_wrong_value, 0);
	ck_assert_uint_eq(found_with(reads_ones, "Z[]wD", "zz").totals.deallocated_wrong_value, 2);
	ck_assert_uint_eq(found_with(reads_ones, "wD!", "zz").totals.deallocated_wrong_value, 2);
}

TEST_EACH(blocks_are_sorted_by_what_was_promised, COUNT_OF(stories))
{
	const struct story *story = &stories[_i];
	struct classified sorted = found_after(story->history, story->found);

	for (enum block_state state = 0; state < BLOCK_STATE_COUNT; state++)
		ck_assert_msg((int)sorted.totals.blocks[state] ==
				      (story->states[0] == state) + (story->states[1] == state),
			      "%s then %s gave %d blocks of state %d", story->history, story->found,
			      (int)sorted.totals.blocks[state], state);
	for (int block = 0; block < 2; block++)
		ck_assert_uint_eq(sorted.bad_blocks[block], story->states[block] > OLD);
	ck_assert_uint_eq(sorted.totals.promised_bad, story->promised_bad);
	ck_assert_uint_eq(sorted.totals.acknowledged_bad, story->acknowledged_bad);
	ck_assert_uint_eq(sorted.totals.bystanders_bad, story->bystanders_bad);
}

TEST(a_flush_through_another_controller_is_counted_apart)
{
	struct read_back_event totals = found_after("w[}!", "12").totals;

	ck_assert(totals.flushed_elsewhere == 2 && totals.flushed_elsewhere_bad == 1);
	ck_assert_uint_eq(totals.promised_bad, 0);
	ck_assert_uint_eq(found_after("[w}!", "12").totals.flushed_elsewhere, 0);
}

TEST(an_example_gives_the_block_what_was_expected_and_what_was_found)
{
	struct classified sorted = found_after("w[]w!", "1m");
	const struct block_event *lost = &sorted.examples[BLOCK_LOST][0];
	const struct block_event *misplaced = &sorted.examples[BLOCK_MISPLACED][0];

	ck_assert_int_eq(sorted.example_counts[BLOCK_LOST], 1);
	ck_assert(lost->block == FIRST_BLOCK && lost->promise == PROMISE_FLUSH);
	ck_assert(lost->promised_write == 2 && lost->acknowledged_write == 3);
	ck_assert_uint_eq(lost->found_write, 1);
	ck_assert(misplaced->block == FIRST_BLOCK + 1 && misplaced->found_block == FIRST_BLOCK);
}

TEST(blocks_of_unknown_content_count_as_no_check)
{
	struct read_back_event totals = found_after("x!", "11").totals;

	ck_assert_uint_eq(totals.promised + totals.bystanders, 0);
}
