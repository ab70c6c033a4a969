#include "harness/data/stamp.h"
#include "harness/util/bytes.h"
#include "tests/support/test.h"

#define SALT 77

TEST_EACH(each_block_names_its_write_and_its_place, 2)
{
	uint32_t block_bytes = _i ? 4096 : 512;
	static uint8_t data[3 * 4096];

	stamp_blocks(data, (struct stamp){ SALT, 5, 1000 }, 3, block_bytes);
	for (size_t i = 0; i < 3; i++) {
		const uint8_t *block = data + i * block_bytes;
		struct block_content here = stamp_examine(block, SALT, 1000 + i, block_bytes);
		struct block_content astray = stamp_examine(block, SALT, 9, block_bytes);

		ck_assert_uint_eq(here.kinds, SECTOR_OWN);
		ck_assert(here.oldest_write == 5 && here.newest_write == 5);
		ck_assert_uint_eq(astray.kinds, SECTOR_STRAY);
		ck_assert_uint_eq(astray.named_block, 1000 + i);
	}
}

TEST(every_flipped_bit_is_noticed)
{
	static uint8_t data[4096];
	size_t noticed = 0;

	stamp_blocks(data, (struct stamp){ SALT, 5, 1 }, 1, sizeof(data));
	for (size_t bit = 0; bit < 8 * sizeof(data); bit++) {
		data[bit / 8] ^= 1 << bit % 8;
		noticed += !!(stamp_examine(data, SALT, 1, sizeof(data)).kinds &
			      (SECTOR_DAMAGED | SECTOR_GARBAGE));
		data[bit / 8] ^= 1 << bit % 8;
	}
	ck_assert_uint_eq(noticed, 8 * sizeof(data));
}

TEST(a_sector_in_the_wrong_place_within_its_block_is_stray)
{
	static uint8_t data[4096];

	stamp_blocks(data, (struct stamp){ SALT, 5, 1 }, 1, sizeof(data));
	memcpy(data + 512, data, 512);
	ck_assert_uint_eq(stamp_examine(data, SALT, 1, sizeof(data)).kinds,
			  SECTOR_OWN | SECTOR_STRAY);
}

TEST(an_earlier_runs_stamp_is_never_taken_for_this_ones)
{
	static uint8_t data[512];

	stamp_blocks(data, (struct stamp){ SALT + 1, 5, 1 }, 1, sizeof(data));
	ck_assert_uint_eq(stamp_examine(data, SALT, 1, sizeof(data)).kinds, SECTOR_UNWRITTEN);
}
