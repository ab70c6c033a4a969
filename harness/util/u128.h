/* The 128-bit counters of the SMART log. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef unsigned __int128 u128;

struct u128_text {
	char text[40];
};

u128 get_le128(const uint8_t *at);
void put_le128(uint8_t *at, u128 value);

/* In decimal. Use as `u128_text(count).text` within one expression. */
struct u128_text u128_text(u128 value);

/* Reads decimal digits only. False if there are none, anything else, or too many. */
bool u128_parse(const char *text, u128 *value);
