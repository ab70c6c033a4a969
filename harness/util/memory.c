#include "harness/util/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "harness/util/exit_code.h"

static void *checked(void *memory)
{
	if (!memory) {
		fputs("lastgasp: out of memory\n", stderr);
		exit(EXIT_RIG_ERROR);
	}
	return memory;
}

void *must_alloc(size_t count, size_t item_bytes)
{
	return checked(calloc(count ? count : 1, item_bytes));
}

void *must_resize(void *old, size_t count, size_t item_bytes)
{
	return checked(reallocarray(old, count ? count : 1, item_bytes));
}

void *must_copy(const void *from, size_t bytes)
{
	void *copy = checked(malloc(bytes ? bytes : 1));

	if (bytes)
		memcpy(copy, from, bytes);
	return copy;
}

char *must_copy_text(const char *text)
{
	return checked(strdup(text));
}

char *must_format(const char *format, ...)
{
	va_list arguments;
	char *text;
	int length;

	va_start(arguments, format);
	length = vasprintf(&text, format, arguments);
	va_end(arguments);
	return checked(length < 0 ? NULL : text);
}
