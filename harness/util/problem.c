#include "harness/util/problem.h"

#include <stdarg.h>
#include <stdio.h>

void problem_say(struct problem *problem, const char *format, ...)
{
	struct problem fresh;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(fresh.text, sizeof(fresh.text), format, arguments);
	va_end(arguments);
	*problem = fresh;
}
