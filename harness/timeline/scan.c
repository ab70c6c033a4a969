#include "harness/timeline/scan.h"

#include "harness/util/bytes.h"
#include "harness/util/memory.h"

/* Fewer than would overflow an int64_t. */
#define MAX_DIGITS 18
#define NOT_HEX 0xff
/* The cursor stays in registers only if no call takes its address. */
#define INLINED __attribute__((always_inline)) inline
#define EACH_BYTE UINT64_C(0x0101010101010101)

struct spelling {
	const char *text;
	size_t length;
};

/* A field, and the `,"key":` that comes before its value. */
struct keyed_field {
	const struct event_field *field;
	char *key;
	size_t key_length;
	/* Its first eight bytes, and which of them it has. */
	uint64_t start;
	uint64_t start_mask;
};

struct scanned_form {
	struct spelling name;
	/* The common fields and then its own, once a line of this kind has been met. */
	struct keyed_field *fields;
	size_t count;
	/* Another whose name starts with the same letter, or NULL. */
	struct scanned_form *alike;
};

struct scanner {
	struct scanned_form forms[EVENT_KIND_COUNT];
	struct scanned_form *by_first_letter[UINT8_MAX + 1];
	uint8_t hex_values[UINT8_MAX + 1];
	/* For a line's strings and bytes, which are shorter than the line. */
	char *room;
	size_t room_bytes;
};

struct cursor {
	const char *at;
	const char *end;
	char *room;
};

static void add_fields(struct scanned_form *form, const struct event_field *field)
{
	for (; field->key; field++) {
		size_t length = strlen(field->key) + strlen(",\"\":");
		char *key = must_alloc(length + sizeof(uint64_t), 1);

		stpcpy(stpcpy(stpcpy(key, ",\""), field->key), "\":");
		form->fields = must_resize(form->fields, form->count + 1, sizeof(*form->fields));
		form->fields[form->count++] =
			(struct keyed_field){ field, key, length, get_le64((uint8_t *)key),
					      length < 8 ? (UINT64_C(1) << 8 * length) - 1
							 : UINT64_MAX };
	}
}

struct scanner *scanner_new(void)
{
	static const char digits[] = "0123456789abcdef";
	struct scanner *scanner = must_alloc(1, sizeof(*scanner));

	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++) {
		const struct event_form *form = event_form(kind);

		scanner->forms[kind].name = (struct spelling){ form->name, strlen(form->name) };
		scanner->forms[kind].alike = scanner->by_first_letter[(uint8_t)*form->name];
		scanner->by_first_letter[(uint8_t)*form->name] = &scanner->forms[kind];
	}
	memset(scanner->hex_values, NOT_HEX, sizeof(scanner->hex_values));
	for (uint8_t value = 0; digits[value]; value++)
		scanner->hex_values[(uint8_t)digits[value]] = value;
	return scanner;
}

void scanner_free(struct scanner *scanner)
{
	if (!scanner)
		return;
	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++) {
		for (size_t i = 0; i < scanner->forms[kind].count; i++)
			free(scanner->forms[kind].fields[i].key);
		free(scanner->forms[kind].fields);
	}
	free(scanner->room);
	free(scanner);
}

inline bool field_store_number(const struct event_field *field, void *at, uint64_t number)
{
	switch (field->size) {
	case sizeof(uint8_t):
		*(uint8_t *)at = (uint8_t)number;
		break;
	case sizeof(uint16_t):
		*(uint16_t *)at = (uint16_t)number;
		break;
	case sizeof(uint32_t):
		*(uint32_t *)at = (uint32_t)number;
		break;
	default:
		*(uint64_t *)at = number;
	}
	return number <= UINT64_MAX >> (64 - 8 * field->size + (field->type == STORED_COUNT));
}

/* Nearly every key fits two words that overlap, and a call of memcmp would cost more than they. */
static inline bool same_bytes(const char *a, const char *b, size_t length)
{
	if (length >= 8 && length <= 16)
		return !memcmp(a, b, 8) && !memcmp(a + length - 8, b + length - 8, 8);
	if (length >= 4 && length < 8)
		return !memcmp(a, b, 4) && !memcmp(a + length - 4, b + length - 4, 4);
	return !memcmp(a, b, length);
}

static inline bool take(struct cursor *cursor, const char *text, size_t length)
{
	if ((size_t)(cursor->end - cursor->at) < length || !same_bytes(cursor->at, text, length))
		return false;
	cursor->at += length;
	return true;
}

static inline bool take_key(struct cursor *cursor, const struct keyed_field *keyed)
{
	size_t left = (size_t)(cursor->end - cursor->at);
	size_t length = keyed->key_length;

	if (left < length)
		return false;
	if (left < 8 || length > 16)
		return take(cursor, keyed->key, length);
	if ((get_le64((const uint8_t *)cursor->at) & keyed->start_mask) != keyed->start ||
	    (length > 8 && memcmp(cursor->at + length - 8, keyed->key + length - 8, 8) != 0))
		return false;
	cursor->at += length;
	return true;
}

#define TAKE(cursor, literal) take(cursor, literal, sizeof(literal) - 1)

/* Takes up to eight digits at once, by adding them up in pairs within one word. Returns how many.
 */
static inline int add_digits(const char *text, uint64_t *value)
{
	static const uint32_t powers[] = { 1,	   10,	    100,      1000,	10000,
					   100000, 1000000, 10000000, 100000000 };
	uint64_t word = get_le64((const uint8_t *)text) ^ (EACH_BYTE * '0');
	uint64_t others = (word | (word + EACH_BYTE * 6)) & (EACH_BYTE * 0xf0);
	int count = others ? __builtin_ctzll(others) / 8 : 8;

	if (count == 0)
		return 0;
	word <<= 64 - 8 * count;
	word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
	word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
	*value = *value * powers[count] + (uint32_t)(word * 10000 + (word >> 32));
	return count;
}

static inline bool is_digit(char letter)
{
	return (unsigned)(letter - '0') <= 9;
}

static INLINED bool take_number(struct cursor *cursor, uint64_t *number)
{
	const char *first = cursor->at;
	const char *at = first;
	uint64_t value = 0;
	int count = 8;

	/* A closing brace has to follow. */
	if (cursor->end - at < 2 || !is_digit(*at))
		return false;
	if (!is_digit(at[1])) {
		*number = (uint64_t)(*cursor->at++ - '0');
		return true;
	}
	for (; count == 8 && cursor->end - at >= 8; at += count)
		count = add_digits(at, &value);
	for (; count == 8 && at < cursor->end && is_digit(*at); at++)
		value = 10 * value + (unsigned)(*at - '0');
	cursor->at = at;
	*number = value;
	return at - first <= MAX_DIGITS && *first != '0';
}

static INLINED bool take_time(struct cursor *cursor, int64_t *time_ns)
{
	bool negative = TAKE(cursor, "-");
	uint64_t size;

	if (!take_number(cursor, &size))
		return false;
	*time_ns = negative ? -(int64_t)size : (int64_t)size;
	return time_is_storable(*time_ns);
}

static INLINED bool take_span(struct cursor *cursor, struct span *span)
{
	return TAKE(cursor, "[") && take_time(cursor, &span->first_ns) && TAKE(cursor, ",") &&
	       take_time(cursor, &span->last_ns) && TAKE(cursor, "]") &&
	       span->first_ns <= span->last_ns;
}

/* Up to the next quote, so the caller has to refuse a backslash. */
static INLINED bool take_quoted(struct cursor *cursor, struct spelling *inside)
{
	const char *quote =
		TAKE(cursor, "\"") ? memchr(cursor->at, '"', cursor->end - cursor->at) : NULL;

	if (!quote)
		return false;
	*inside = (struct spelling){ cursor->at, quote - cursor->at };
	cursor->at = quote + 1;
	return true;
}

/* Only printable ASCII, which needs no cleaning. */
static INLINED const char *take_text(struct cursor *cursor)
{
	char *copy = cursor->room;
	struct spelling text;

	if (!take_quoted(cursor, &text))
		return NULL;
	for (size_t i = 0; i < text.length; i++) {
		if (text.text[i] < ' ' || text.text[i] > '~' || text.text[i] == '\\')
			return NULL;
		copy[i] = text.text[i];
	}
	copy[text.length] = '\0';
	cursor->room += text.length + 1;
	return copy;
}

static INLINED bool take_word(struct cursor *cursor, const struct event_field *field, void *at)
{
	const char *text = take_text(cursor);

	for (size_t i = 0; text && field->words[i]; i++) {
		if (strcmp(field->words[i], text) == 0)
			return field_store_number(field, at, i);
	}
	return false;
}

static INLINED bool take_bytes(const struct scanner *scanner, struct cursor *cursor,
			       struct bytes *bytes)
{
	uint8_t *data = (uint8_t *)cursor->room;
	struct spelling hex;
	uint8_t all_bits = 0;

	if (!take_quoted(cursor, &hex) || hex.length % 2)
		return false;
	for (size_t i = 0; i < hex.length / 2; i++) {
		uint8_t high = scanner->hex_values[(uint8_t)hex.text[2 * i]];
		uint8_t low = scanner->hex_values[(uint8_t)hex.text[2 * i + 1]];

		data[i] = (uint8_t)(high << 4 | low);
		all_bits |= high | low;
	}
	*bytes = (struct bytes){ data, hex.length / 2 };
	cursor->room += bytes->length;
	return all_bits != NOT_HEX;
}

static bool take_value(const struct scanner *scanner, struct cursor *cursor,
		       const struct event_field *field, void *at)
{
	const char *text;
	uint64_t number;

	switch (field->type) {
	case STORED_BOOL:
		*(bool *)at = TAKE(cursor, "true");
		return *(bool *)at || TAKE(cursor, "false");
	case STORED_NUMBER:
	case STORED_COUNT:
		return take_number(cursor, &number) && field_store_number(field, at, number);
	case STORED_TIME:
		return take_time(cursor, at);
	case STORED_SPAN:
		return take_span(cursor, at);
	case STORED_COUNTER:
		text = take_text(cursor);
		return text && u128_parse(text, at);
	case STORED_WORD:
		return take_word(cursor, field, at);
	case STORED_TEXT:
		*(const char **)at = text = take_text(cursor);
		return text;
	case STORED_BYTES:
		return take_bytes(scanner, cursor, at);
	default:
		return false;
	}
}

static struct scanned_form *take_kind(const struct scanner *scanner, struct cursor *cursor,
				      struct event *event)
{
	struct spelling name;

	if (!TAKE(cursor, "{\"event\":") || !take_quoted(cursor, &name))
		return NULL;
	for (struct scanned_form *form = scanner->by_first_letter[(uint8_t)*name.text]; form;
	     form = form->alike) {
		if (form->name.length == name.length &&
		    same_bytes(form->name.text, name.text, name.length)) {
			event->kind = (enum event_kind)(form - scanner->forms);
			return event->kind == EVENT_RUN ? NULL : form;
		}
	}
	return NULL;
}

bool scanner_read(struct scanner *scanner, const char *line, size_t length, int64_t format,
		  struct event *event)
{
	struct cursor cursor = { line, line + length, NULL };
	struct scanned_form *form = take_kind(scanner, &cursor, event);

	if (!form)
		return false;
	if (!form->count) {
		add_fields(form, event_common_fields);
		add_fields(form, event_form(event->kind)->fields);
	}
	if (length > scanner->room_bytes) {
		scanner->room = must_resize(scanner->room, length, 1);
		scanner->room_bytes = length;
	}
	cursor.room = scanner->room;
	for (size_t i = 0; i < form->count; i++) {
		const struct keyed_field *keyed = &form->fields[i];
		void *at = (char *)event + keyed->field->offset;

		if (take_key(&cursor, keyed)) {
			if (!take_value(scanner, &cursor, keyed->field, at))
				return false;
		} else if (format >= keyed->field->since) {
			return false;
		} else if (keyed->field->type == STORED_TEXT) {
			*(const char **)at = "";
		}
	}
	return TAKE(&cursor, "}") && cursor.at == cursor.end &&
	       event->controller < TIMELINE_MAX_CONTROLLERS;
}
