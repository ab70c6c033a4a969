#include "harness/util/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "harness/util/memory.h"
#include "harness/util/span.h"

/* Controls, marks that reorder a line, and code points that XML forbids. */
static bool is_unsafe(uint32_t point)
{
	return point < 0x20 || (point >= 0x7f && point < 0xa0) ||
	       (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069) ||
	       (point >= 0xd800 && point <= 0xdfff) || point == 0xfffe || point == 0xffff ||
	       point > 0x10ffff;
}

/* The length of the printable character at `at`, or 0. */
static size_t printable_length(const uint8_t *at, size_t left)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = at[0] < 0x80 ? 1 : (size_t)__builtin_clz(~((unsigned)at[0] << 24));
	uint32_t point = length == 1 ? at[0] : at[0] & 0x7fU >> length;

	if ((at[0] >= 0x80 && length == 1) || length > 4 || length > left)
		return 0;
	for (size_t i = 1; i < length; i++) {
		if ((at[i] & 0xc0) != 0x80)
			return 0;
		point = point << 6 | (at[i] & 0x3f);
	}
	return point < smallest[length] || is_unsafe(point) ? 0 : length;
}

void text_clean(char *out, size_t out_bytes, const void *bytes, size_t length)
{
	const uint8_t *in = bytes;
	size_t used = 0;

	for (size_t at = 0; at < length;) {
		size_t step = printable_length(in + at, length - at);
		size_t needed = step ? step : 4;

		if (used + needed >= out_bytes)
			break;
		if (step)
			memcpy(out + used, in + at, step);
		else
			snprintf(out + used, 5, "\\x%02x", in[at]);
		used += needed;
		at += step ? step : 1;
	}
	out[used] = '\0';
}

char *text_cleaned(const char *text)
{
	size_t length = strlen(text);
	char *out = must_alloc(4 * length + 1, 1);

	text_clean(out, 4 * length + 1, text, length);
	return out;
}

void text_from_field(char *out, size_t out_bytes, const void *field, size_t length)
{
	const char *start = field;

	while (length && (start[length - 1] == ' ' || start[length - 1] == '\0'))
		length--;
	for (; length && *start == ' '; length--)
		start++;
	text_clean(out, out_bytes, start, length);
}

struct duration_text duration_text(int64_t duration_ns)
{
	double size_ns = duration_ns < 0 ? -(double)duration_ns : (double)duration_ns;
	struct duration_text out;

	if (size_ns >= 1000 * NS_PER_S)
		snprintf(out.text, sizeof(out.text), "%.0f s", (double)duration_ns / NS_PER_S);
	else if (size_ns >= NS_PER_S || duration_ns == 0)
		snprintf(out.text, sizeof(out.text), "%.4g s", (double)duration_ns / NS_PER_S);
	else if (size_ns >= NS_PER_MS)
		snprintf(out.text, sizeof(out.text), "%.4g ms", (double)duration_ns / NS_PER_MS);
	else
		snprintf(out.text, sizeof(out.text), "%.4g µs", (double)duration_ns / NS_PER_US);
	return out;
}
