#include "reports/html/markup.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

static void write_escaped(FILE *out, const char *text)
{
	while (*text) {
		size_t plain = strcspn(text, "<>&\"'");

		fwrite(text, 1, plain, out);
		text += plain;
		if (*text)
			fprintf(out, "&#%d;", *text++);
	}
}

void markup(FILE *out, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	while (*format) {
		size_t plain = strcspn(format, "%");

		fwrite(format, 1, plain, out);
		format += plain;
		if (!*format)
			break;
		if (format[1] == 's')
			write_escaped(out, va_arg(arguments, const char *));
		else if (format[1] == 'd')
			fprintf(out, "%d", va_arg(arguments, int));
		else if (format[1] == '%')
			fputc('%', out);
		else
			abort();
		format += 2;
	}
	va_end(arguments);
}

void markup_verdict(FILE *out, enum verdict verdict)
{
	markup(out, "<b class=\"v %s\">%s</b>", verdict_name(verdict), verdict_name(verdict));
}

struct phrase grouped(uint64_t count)
{
	struct phrase tail = { "" };

	for (; count >= 1000; count /= 1000)
		tail = phrase("\u202f%03d%s", (int)(count % 1000), tail.text);
	return phrase("%" PRIu64 "%s", count, tail.text);
}
