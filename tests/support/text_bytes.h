#pragma once

#include "harness/util/bytes.h"

/* Without its NUL. */
static inline struct bytes text_bytes(const char *text)
{
	return (struct bytes){ (const uint8_t *)text, strlen(text) };
}
