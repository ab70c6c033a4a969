#include "harness/mi/fru.h"
#include "tests/mi/wire.h"
#include "tests/support/test.h"

#define PRODUCT_AT 8
#define PRODUCT_END 40
#define IMAGE_BYTES 54

/* A header; a product area with a field in each encoding; an NVMe record and a last, port one. */
static struct bytes sound_image(void)
{
	return hex("01 00 00 00 01 05 00 f9"
		   "01 04 19  c4 41636d65  83 29dca6  42 12b3  02 beef  c4 533c1b20  c0  c1"
		   "0000000000 00 b5"
		   "0b 02 03 fa f6  01 02 03"
		   "0c 82 01 f9 78  07");
}

TEST(a_sound_image_gives_its_fields_as_clean_text_and_its_records)
{
	struct fru fru;
	struct problem problem;

	ck_assert_msg(fru_parse(sound_image(), &fru, &problem) == 0, "%s", problem.text);
	ck_assert(fru.has_product && !fru.cut_short);
	ck_assert_str_eq(fru.fields[FRU_MANUFACTURER], "Acme");
	ck_assert_str_eq(fru.fields[FRU_PRODUCT_NAME], "IPMI");
	ck_assert_str_eq(fru.fields[FRU_MODEL], "12-3");
	ck_assert_str_eq(fru.fields[FRU_VERSION], "beef");
	ck_assert_str_eq(fru.fields[FRU_SERIAL], "S<\\x1b");
	ck_assert_str_eq(fru.fields[FRU_FILE_ID], "");
	ck_assert_uint_eq(fru.record_count, 2);
	ck_assert(fru.records[0].type == 0x0b && fru.records[1].type == 0x0c);
	assert_bytes(fru.records[0].data, hex("01 02 03"));
}

TEST(no_changed_byte_goes_unnoticed)
{
	struct bytes image = sound_image();
	struct fru fru;
	struct problem problem;

	ck_assert_uint_eq(image.length, IMAGE_BYTES);
	for (size_t at = 0; at < image.length; at++) {
		ck_assert_int_eq(
			fru_parse(with_byte(image, at, image.data[at] ^ 1), &fru, &problem), -1);
		assert_contains(problem.text, "FRU byte ");
	}
}

TEST(an_area_past_the_bytes_that_were_read_is_not_a_fault)
{
	struct fru fru;
	struct problem problem;

	for (size_t length = 0; length < IMAGE_BYTES; length++) {
		int result = fru_parse(cut_to(sound_image(), length), &fru, &problem);

		ck_assert_int_eq(result, length < PRODUCT_AT ? -1 : 0);
		ck_assert_int_eq(fru.cut_short, result == 0);
		ck_assert_int_eq(fru.has_product, length >= PRODUCT_END);
	}
}

static const struct {
	size_t at;
	uint8_t value;
	const char *problem;
} product_faults[] = {
	{ 8, 0x02, "FRU byte 8: the product area's format is 02h" },
	{ 9, 0x00, "FRU byte 9: the product area is empty" },
	{ 11, 0xdc, "FRU byte 11: a field runs past the product area" },
	{ 32, 0x00, "FRU byte 39: the product area has no end marker" },
};

TEST_EACH(a_fault_under_a_right_checksum_is_named_with_its_place, COUNT_OF(product_faults))
{
	struct bytes image = sound_image();
	size_t at = product_faults[_i].at;
	uint8_t checksum = image.data[PRODUCT_END - 1] + image.data[at] - product_faults[_i].value;
	struct fru fru;
	struct problem problem;

	image = with_byte(with_byte(image, at, product_faults[_i].value), PRODUCT_END - 1,
			  checksum);
	ck_assert_int_eq(fru_parse(image, &fru, &problem), -1);
	ck_assert_str_eq(problem.text, product_faults[_i].problem);
}
