/* Turning untrusted bytes and durations into text that is safe to show. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/*
 * Copies `length` bytes into `out` as valid UTF-8 with no control characters. Any other byte
 * becomes \xNN, so `out` needs up to 4 * `length` + 1 bytes; what does not fit is cut.
 * Cleaning clean text changes nothing.
 */
void text_clean(char *out, size_t out_bytes, const void *bytes, size_t length);

/* The same for a string, into memory that the caller frees. */
char *text_cleaned(const char *text);

/* The same for a fixed-width NVMe field, without the spaces and NULs that pad it. */
void text_from_field(char *out, size_t out_bytes, const void *field, size_t length);

struct duration_text {
	char text[32];
};

/* About four significant digits and a unit, as "412.3 ms". Use as `duration_text(ns).text`. */
struct duration_text duration_text(int64_t duration_ns);
