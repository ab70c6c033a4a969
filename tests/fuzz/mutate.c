#include "tests/fuzz/mutate.h"

#include <stdlib.h>

#include "harness/util/span.h"
#include "tests/fuzz/property.h"

#define LONGEST_PIECE 80
#define WORD_ENDS " \n,:[]{}\""

static const char *const edge_numbers[] = {
	"0",
	"1",
	"2",
	"3",
	"4",
	"9",
	"31",
	"32",
	"255",
	"256",
	"65535",
	"2147483647",
	"65536",
	"4294967295",
	"4294967296",
	"576460752303423487",
	"-1",
	"-576460752303423487",
	"9223372036854775807",
	"18446744073709551615",
	"340282366920938463463374607431768211456",
};

static const char *const odd_words[] = {
	"",    "~",	"[]",	   "{}",       "&a ",	  "*a",	     "<<",	 "$kind",
	"${",  "!t ",	"|\n",	   "---\n",    "\t",	  "#",	     "'",	 "\"\\e\"",
	"*",   "0x",	"1Dh",	   "1e9",      "0.5",	  "1,5",     "1ns",	 "999d",
	"µs",  "9999%", "\u00a0",  "\xc2\x85", "\u2028",  "\ufeff",  "\xe9",	 "%s%n",
	"<&>", "../x",	"\\u0000", "\\n",      "\\ud800", "\\u001b", "[kind=a]", "\"\\L\"",
};

void buffer_replace(struct buffer *buffer, size_t at, size_t length, struct bytes piece)
{
	uint8_t *copy;

	if (buffer->length - length + piece.length > buffer->room)
		return;
	copy = exact_copy(piece);
	memmove(buffer->data + at + piece.length, buffer->data + at + length,
		buffer->length - at - length);
	memcpy(buffer->data + at, copy, piece.length);
	buffer->length += piece.length - length;
	free(copy);
}

void replace_part(struct buffer *buffer, struct bytes part, struct bytes piece)
{
	buffer_replace(buffer, (size_t)(part.data - buffer->data), part.length, piece);
}

/* Headers come first, so early places get more than their share. */
static struct bytes any_piece(struct bytes bytes, struct random *random)
{
	size_t at = random_below(random, bytes.length >> 2 * random_below(random, 3));
	size_t length = 1 + random_below(random, LONGEST_PIECE);

	return (struct bytes){ bytes.data + at, min_i64(length, bytes.length - at) };
}

void mutate_bytes(struct buffer *input, struct bytes donor, struct random *random)
{
	static const uint8_t edges[] = { 0, 1, 2, 0x1f, 0x20, 0x7f, 0x80, 0xc1, 0xff };
	struct bytes part = any_piece(buffer_bytes(input), random);
	uint8_t *byte = (uint8_t *)part.data;

	switch (part.length ? random_below(random, 10) : 0) {
	case 0:
		replace_part(input, (struct bytes){ byte, 0 }, any_piece(donor, random));
		break;
	case 1:
		replace_part(input, part, (struct bytes){ 0 });
		break;
	case 2:
		input->length = random_below(random, input->length);
		break;
	case 3:
		memset(byte, PICK(random, edges),
		       min_i64(part.length, 1 << random_below(random, 5)));
		break;
	case 4:
	case 5:
		*byte += random_between(random, -4, 4);
		break;
	case 6:
	case 7:
		*byte ^= 1 << random_below(random, 8);
		break;
	default:
		*byte = (uint8_t)random_next(random);
	}
}

/* The stretch around `at` that has none of `ends` in it. */
static struct bytes stretch_around(struct bytes text, size_t at, const char *ends)
{
	size_t end = at;

	while (at > 0 && !strchr(ends, text.data[at - 1]))
		at--;
	while (end < text.length && !strchr(ends, text.data[end]))
		end++;
	return (struct bytes){ text.data + at, end - at };
}

static struct bytes any_word(struct bytes text, struct random *random)
{
	return stretch_around(text, random_below(random, text.length), WORD_ENDS);
}

struct bytes any_line(struct bytes text, struct random *random)
{
	struct bytes chosen = { text.data, 0 };

	for (size_t seen = 1; text.length; seen++) {
		const uint8_t *end = memchr(text.data, '\n', text.length);
		size_t length = end ? (size_t)(end - text.data) + 1 : text.length;

		if (random_one_in(random, seen))
			chosen = (struct bytes){ text.data, length };
		text = (struct bytes){ text.data + length, text.length - length };
	}
	return chosen;
}

void mutate_lines(struct buffer *input, struct bytes donor, struct random *random)
{
	struct bytes line = any_line(buffer_bytes(input), random);

	if (random_one_in(random, 3))
		replace_part(input, line, (struct bytes){ 0 });
	else
		replace_part(
			input, (struct bytes){ line.data + line.length, 0 },
			any_line(random_one_in(random, 2) ? donor : buffer_bytes(input), random));
}

void mutate_text(struct buffer *input, struct bytes donor, struct random *random)
{
	struct bytes word = any_word(any_line(buffer_bytes(input), random), random);

	switch (random_below(random, 8)) {
	case 0:
		mutate_bytes(input, donor, random);
		break;
	case 1:
		replace_part(input, word, text_bytes(PICK(random, edge_numbers)));
		break;
	case 2:
		word.length = 0;
		__attribute__((fallthrough));
	case 3:
		replace_part(input, word, text_bytes(PICK(random, odd_words)));
		break;
	case 4:
	case 5:
		replace_part(input, word, any_word(donor, random));
		break;
	default:
		mutate_lines(input, donor, random);
	}
}
