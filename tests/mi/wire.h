/* Bytes for tests, which last until the test ends. */
#pragma once

#include "harness/util/bytes.h"

/* Spaces are ignored. */
struct bytes hex(const char *text);

/* Each in a block of exactly its size, so that a sanitizer sees any read past it. */
struct bytes joined(struct bytes head, struct bytes tail);
struct bytes cut_to(struct bytes bytes, size_t length);
struct bytes with_byte(struct bytes bytes, size_t at, uint8_t value);
struct bytes pattern(size_t length);

struct bytes with_mic(struct bytes body);

void assert_bytes(struct bytes actual, struct bytes expected);
