#include "tests/fuzz/property.h"

#include <ctype.h>
#include <libxml/xmlstring.h>
#include <stdarg.h>
#include <stdio.h>

#include "harness/mi/message.h"
#include "harness/util/must_exist.h"

void property_broken(const char *file, int line, const char *format, ...)
{
	va_list arguments;

	fprintf(stderr, "%s:%d: broken property: ", file, line);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
	abort();
}

struct random random_from(struct bytes input)
{
	return (struct random){ mi_mic(input) };
}

uint8_t *exact_copy(struct bytes bytes)
{
	/* NOLINTNEXTLINE(clang-analyzer-optin.portability.UnixAPI): glibc gives an empty block. */
	uint8_t *copy = must_exist(malloc(bytes.length));

	if (bytes.length)
		memcpy(copy, bytes.data, bytes.length);
	return copy;
}

bool same_bytes(struct bytes a, struct bytes b)
{
	return a.length == b.length && (!a.length || memcmp(a.data, b.data, a.length) == 0);
}

bool lies_within(struct bytes part, struct bytes whole)
{
	return !part.length || (part.data >= whole.data && part.length <= whole.length &&
				(size_t)(part.data - whole.data) <= whole.length - part.length);
}

void expect_clean(const char *text)
{
	HOLDS(xmlCheckUTF8((const xmlChar *)text), "\"%s\" is not UTF-8", text);
	for (const char *at = text; *at; at++)
		HOLDS(!iscntrl((unsigned char)*at), "\"%s\" has the byte %02Xh", text, *at);
}

const char *expect_number(const char *problem, const char *prefix, size_t least, size_t most)
{
	size_t skip = strlen(prefix);
	size_t number;
	char *end;

	HOLDS(strncmp(problem, prefix, skip) == 0 && isdigit((unsigned char)problem[skip]),
	      "the error has no place: %s", problem);
	number = strtoull(problem + skip, &end, 10);
	HOLDS(*end == ':' && number >= least && number <= most,
	      "the error's place is not from %zu to %zu: %s", least, most, problem);
	return end + 1;
}

void expect_offset_and_cause(const struct problem *problem, const char *prefix, struct bytes input)
{
	const char *cause = expect_number(problem->text, prefix, 0, input.length);

	HOLDS(strlen(cause) > 1, "the error has no cause: %s", problem->text);
	expect_clean(problem->text);
}
