#include "harness/util/u128.h"

#include "harness/util/bytes.h"

u128 get_le128(const uint8_t *at)
{
	return (u128)get_le64(at + 8) << 64 | get_le64(at);
}

void put_le128(uint8_t *at, u128 value)
{
	put_le64(at, (uint64_t)value);
	put_le64(at + 8, (uint64_t)(value >> 64));
}

struct u128_text u128_text(u128 value)
{
	struct u128_text out = { { 0 } };
	size_t start = sizeof(out.text) - 1;

	do {
		out.text[--start] = (char)('0' + value % 10);
		value /= 10;
	} while (value);
	memmove(out.text, out.text + start, sizeof(out.text) - start);
	return out;
}

bool u128_parse(const char *text, u128 *value)
{
	u128 sum = 0;

	if (!*text)
		return false;
	for (; *text; text++) {
		if (*text < '0' || *text > '9' || __builtin_mul_overflow(sum, 10, &sum) ||
		    __builtin_add_overflow(sum, *text - '0', &sum))
			return false;
	}
	*value = sum;
	return true;
}
