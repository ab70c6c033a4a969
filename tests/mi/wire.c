#include "tests/mi/wire.h"

#include "harness/mi/message.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

static uint8_t *room(size_t length)
{
	return test_keep(must_alloc(length ? length : 1, 1));
}

struct bytes hex(const char *text)
{
	uint8_t *bytes = room(strlen(text));
	size_t length = 0;

	while (*(text += strspn(text, " "))) {
		char digits[] = { text[0], text[1], '\0' };

		bytes[length++] = strtoul(digits, NULL, 16);
		text += 2;
	}
	return cut_to((struct bytes){ bytes, length }, length);
}

struct bytes joined(struct bytes head, struct bytes tail)
{
	uint8_t *bytes = room(head.length + tail.length);

	if (head.length)
		memcpy(bytes, head.data, head.length);
	if (tail.length)
		memcpy(bytes + head.length, tail.data, tail.length);
	return (struct bytes){ bytes, head.length + tail.length };
}

struct bytes cut_to(struct bytes bytes, size_t length)
{
	return joined((struct bytes){ bytes.data, length }, (struct bytes){ 0 });
}

struct bytes with_byte(struct bytes bytes, size_t at, uint8_t value)
{
	struct bytes changed = cut_to(bytes, bytes.length);

	((uint8_t *)changed.data)[at] = value;
	return changed;
}

struct bytes pattern(size_t length)
{
	uint8_t *bytes = room(length);

	for (size_t i = 0; i < length; i++)
		bytes[i] = i % 251;
	return (struct bytes){ bytes, length };
}

struct bytes with_mic(struct bytes body)
{
	uint8_t mic[MI_MIC_BYTES];

	put_le32(mic, mi_mic(body));
	return joined(body, (struct bytes){ mic, sizeof(mic) });
}

void assert_bytes(struct bytes actual, struct bytes expected)
{
	ck_assert_uint_eq(actual.length, expected.length);
	if (expected.length)
		ck_assert_mem_eq(actual.data, expected.data, expected.length);
}
