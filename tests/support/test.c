#include "tests/support/test.h"

#include <string.h>

bool text_contains(const char *text, const char *part)
{
	return text && strstr(text, part);
}
