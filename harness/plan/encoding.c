#include "harness/plan/encoding.h"

#include <iconv.h>

/* No byte of these encodings grows beyond this in UTF-8. */
#define MOST_GROWTH 3
#define DOS_END_OF_FILE '\x1a'

static const struct mark {
	const char *bytes;
	size_t length;
	const char *encoding;
} marks[] = {
	{ "\xff\xfe\0\0", 4, "UTF-32LE" }, { "\0\0\xfe\xff", 4, "UTF-32BE" },
	{ "\xff\xfe", 2, "UTF-16LE" },	   { "\xfe\xff", 2, "UTF-16BE" },
	{ "\xef\xbb\xbf", 3, "UTF-8" },
};

struct decoded {
	char *text;
	size_t length;
};

struct place place_of_offset(const char *text, size_t offset)
{
	struct place place = { 1, 1 };

	for (size_t i = 0; i < offset; i++) {
		if (text[i] == '\n')
			place = (struct place){ place.line + 1, 1 };
		else if ((text[i] & 0xc0) != 0x80)
			place.column++;
	}
	return place;
}

/* Takes off a byte-order mark. Without one, zeros beside the first character tell (YAML 5.2). */
static const char *evident_encoding(struct bytes *content)
{
	const uint8_t *at = content->data;

	for (const struct mark *mark = marks; mark < marks + COUNT_OF(marks); mark++) {
		if (content->length >= mark->length && memcmp(at, mark->bytes, mark->length) == 0) {
			*content =
				(struct bytes){ at + mark->length, content->length - mark->length };
			return mark->encoding;
		}
	}
	if (content->length >= 4 && !at[1] && !at[2] && !at[0] != !at[3])
		return at[0] ? "UTF-32LE" : "UTF-32BE";
	if (content->length >= 2 && !at[0] != !at[1])
		return at[0] ? "UTF-16LE" : "UTF-16BE";
	return NULL;
}

/* On failure, `out` holds what came before the bad bytes. */
static bool convert(const char *encoding, struct bytes content, struct decoded *out)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = MOST_GROWTH * content.length;
	char *from = (char *)content.data;
	char *to = out->text;
	bool whole;

	out->length = 0;
	if ((intptr_t)converter == -1)
		return false;
	whole = !content.length || iconv(converter, &from, &content.length, &to, &room) == 0;
	iconv_close(converter);
	out->length = (size_t)(to - out->text);
	*to = '\0';
	return whole;
}

static void unify_line_ends(char *text)
{
	char *to = text;

	for (const char *from = text; *from; from++) {
		if (*from == DOS_END_OF_FILE && !from[1])
			break;
		if (*from != '\r')
			*to++ = *from;
		else if (from[1] != '\n')
			*to++ = '\n';
	}
	*to = '\0';
}

/* YAML allows tabs on a blank line and before a comment, but libyaml does not. */
static void blank_harmless_tabs(char *line)
{
	while (*line) {
		size_t indent = strspn(line, " \t");

		if (!line[indent] || line[indent] == '\n' || line[indent] == '#')
			memset(line, ' ', indent);
		line = strchrnul(line, '\n');
		line += *line == '\n';
	}
}

const char *encoding_decode(struct document *document, struct bytes content)
{
	struct decoded out = { pool_alloc(&document->pool, MOST_GROWTH * content.length + 1, 1),
			       0 };
	const char *encoding = evident_encoding(&content);

	if (!convert(encoding ?: "UTF-8", content, &out) &&
	    (encoding || !convert("WINDOWS-1252", content, &out))) {
		document_say(document, place_of_offset(out.text, out.length),
			     "these bytes are not %s; save the file as UTF-8",
			     encoding ?: "UTF-8, UTF-16 or Windows-1252");
		return NULL;
	}
	if (strlen(out.text) < out.length) {
		document_say(document, place_of_offset(out.text, strlen(out.text)),
			     "this is a zero byte, so the file is not text; save it as UTF-8");
		return NULL;
	}
	unify_line_ends(out.text);
	blank_harmless_tabs(out.text);
	return out.text;
}
