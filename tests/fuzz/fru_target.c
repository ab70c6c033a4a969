/* The image of a FRU Information Device. */
#include <stdlib.h>

#include "harness/mi/fru.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/fuzz/recording.h"

#define HEADER_BYTES 8
#define PRODUCT_OFFSET_AT 4
#define AREA_UNIT_BYTES 8
#define RECORD_HEADER_BYTES 5

/* Empty if the image does not hold all of it. */
static struct bytes product_area(struct bytes image)
{
	size_t at = image.data[PRODUCT_OFFSET_AT] * AREA_UNIT_BYTES;
	size_t length = at && at + 1 < image.length ? image.data[at + 1] * AREA_UNIT_BYTES : 0;

	return length && at + length <= image.length ? (struct bytes){ image.data + at, length }
						     : (struct bytes){ 0 };
}

static void expect_damage_noticed(struct bytes image, struct bytes part, struct random *random)
{
	size_t at = (size_t)(part.data - image.data) + random_below(random, part.length);
	uint8_t *damaged = exact_copy(image);
	struct problem problem;
	struct fru fru;

	damaged[at] ^= random_between(random, 1, UINT8_MAX);
	/* With another length, the area's checksum covers other bytes and may hold by chance. */
	if (at != image.data[PRODUCT_OFFSET_AT] * AREA_UNIT_BYTES + 1U)
		HOLDS(fru_parse((struct bytes){ damaged, image.length }, &fru, &problem) < 0,
		      "a change of byte %zu goes unnoticed", at);
	free(damaged);
}

static void expect_shorter_read_agrees(struct bytes image, size_t length, const struct fru *whole)
{
	struct bytes cut = { exact_copy((struct bytes){ image.data, length }), length };
	struct problem problem;
	struct fru fru;

	HOLDS(fru_parse(cut, &fru, &problem) == 0, "cut to %zu bytes: %s", length, problem.text);
	HOLDS(!fru.has_product || memcmp(fru.fields, whole->fields, sizeof(fru.fields)) == 0,
	      "cut to %zu bytes, it has other fields", length);
	HOLDS(fru.cut_short || (fru.has_product == whole->has_product &&
				fru.record_count == whole->record_count),
	      "cut to %zu bytes, it loses an area and does not say so", length);
	free((void *)cut.data);
}

static bool check(struct bytes image)
{
	struct random random = random_from(image);
	struct problem problem;
	struct fru fru;
	int result = fru_parse(image, &fru, &problem);

	for (int i = 0; i < FRU_FIELD_COUNT; i++)
		expect_clean(fru.fields[i]);
	for (size_t i = 0; i < fru.record_count; i++)
		HOLDS(lies_within(fru.records[i].data, image), "record %zu is out of bounds", i);
	if (result < 0) {
		expect_offset_and_cause(&problem, "FRU byte ", image);
		return false;
	}
	expect_shorter_read_agrees(image, random_between(&random, HEADER_BYTES, image.length),
				   &fru);
	expect_damage_noticed(image, (struct bytes){ image.data, HEADER_BYTES }, &random);
	if (fru.has_product)
		expect_damage_noticed(image, product_area(image), &random);
	for (size_t i = 0; i < fru.record_count; i++)
		expect_damage_noticed(
			image,
			(struct bytes){ fru.records[i].data.data - RECORD_HEADER_BYTES,
					fru.records[i].data.length + RECORD_HEADER_BYTES },
			&random);
	return true;
}

static void take_image(struct corpus *seeds, const struct event *event)
{
	if (event->kind == EVENT_FRU && event->fru.answered)
		corpus_add(seeds, event->fru.data);
}

static void seed(struct corpus *seeds)
{
	/* What the virtual drive lacks: a field in each encoding, and multirecords. */
	static const char rich[] = "\x01\x00\x00\x00\x01\x04\x00\xfa"
				   "\x01\x03\x19\xc2xy\x83\x29\xdc\xa6\x42\x12\xb3\x02\xbe\xef"
				   "\xc0\xc1\x00\x00\x00\x00\x00\xcb"
				   "\x0b\x02\x03\xfa\xf6\x01\x02\x03"
				   "\x0c\x82\x01\xf9\x78\x07";

	corpus_add(seeds, (struct bytes){ (const uint8_t *)rich, sizeof(rich) - 1 });
	recorded_events(seeds, take_image);
}

static void mend_checksum(struct bytes area)
{
	uint8_t sum = 0;

	for (size_t i = 0; i < area.length; i++)
		sum += area.data[i];
	if (area.length)
		((uint8_t *)area.data)[area.length - 1] -= sum;
}

static void mutate(struct buffer *input, struct bytes donor, struct random *random)
{
	mutate_bytes(input, donor, random);
	if (input->length < HEADER_BYTES || random_one_in(random, 4))
		return;
	mend_checksum((struct bytes){ input->data, HEADER_BYTES });
	mend_checksum(product_area(buffer_bytes(input)));
}

const struct target fru_target = { "fru", check, seed, mutate, 20000 };
