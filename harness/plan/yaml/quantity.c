#include "harness/plan/yaml/quantity.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "harness/plan/limits.h"
#include "harness/plan/yaml/spelling.h"
#include "harness/util/bytes.h"

#define DIGITS "0123456789"
/* Keeps a number of days, scaled to nanoseconds, inside 128 bits. */
#define MOST_DIGITS 24

static const struct unit {
	int64_t ns;
	const char *names[7];
} units[] = {
	{ 1, { "ns", "nsec", "nanosecond", "nanoseconds" } },
	/* The micro sign, and the Greek letter that looks like it. */
	{ NS_PER_US, { "us", "\u00b5s", "\u03bcs", "usec", "microsecond", "microseconds" } },
	{ NS_PER_MS, { "ms", "msec", "millisecond", "milliseconds" } },
	{ NS_PER_S, { "s", "sec", "secs", "second", "seconds" } },
	{ 60 * NS_PER_S, { "min", "m", "mins", "minute", "minutes" } },
	{ 3600 * NS_PER_S, { "h", "hr", "hrs", "hour", "hours" } },
	{ 86400 * NS_PER_S, { "d", "day", "days" } },
};

static bool parse_digits(const char *text, size_t length, unsigned base, u128 *value)
{
	static const char digits[] = DIGITS "abcdef";

	*value = 0;
	for (size_t i = 0; i < length; i++) {
		const char *digit = memchr(digits, folded(text[i]), base);

		if (text[i] == '_' && i > 0 && i + 1 < length)
			continue;
		if (!digit || *value > (~(u128)0 - (unsigned)(digit - digits)) / base)
			return false;
		*value = *value * base + (unsigned)(digit - digits);
	}
	return length > 0;
}

bool number_parse(const char *text, u128 *value)
{
	const char *point;
	size_t length;

	text += *text == '+';
	length = strlen(text);
	point = strchr(text, '.');
	if (length && folded(text[length - 1]) == 'h')
		return parse_digits(text, length - 1, 16, value);
	if (after_word(text, "0x"))
		return parse_digits(text + 2, length - 2, 16, value);
	if (after_word(text, "0o"))
		return parse_digits(text + 2, length - 2, 8, value);
	if (after_word(text, "0b"))
		return parse_digits(text + 2, length - 2, 2, value);
	/* 1.000 is left out, since it is a thousand in much of the world. */
	if (point && (strcmp(point, ".0") == 0 || strcmp(point, ".00") == 0))
		length = (size_t)(point - text);
	return parse_digits(text, length, 10, value);
}

struct decimal {
	u128 digits;
	u128 divisor;
};

/* Returns what follows the number, or NULL if there is none. */
static const char *take_decimal(const char *at, struct decimal *number)
{
	bool fraction = false;
	int count = 0;

	*number = (struct decimal){ 0, 1 };
	for (;; at++) {
		if (*at == '.' && !fraction) {
			fraction = true;
		} else if (isdigit((unsigned char)*at)) {
			if (++count > MOST_DIGITS)
				return NULL;
			number->digits = number->digits * 10 + (unsigned)(*at - '0');
			number->divisor *= fraction ? 10 : 1;
		} else if (*at != '_' || !count) {
			return count ? at + (*at == ' ') : NULL;
		}
	}
}

static const char *take_unit(const char *at, int64_t *unit_ns)
{
	size_t length = strcspn(at, DIGITS " ");

	for (const struct unit *unit = units; unit < units + COUNT_OF(units); unit++) {
		for (const char *const *name = unit->names; *name; name++) {
			if (after_word(at, *name) == at + length) {
				*unit_ns = unit->ns;
				return at + length + (at[length] == ' ');
			}
		}
	}
	return NULL;
}

static int refuse_duration(const char *text, const char *rest, struct problem *why)
{
	if (*text == '-')
		return problem_set(why, "%s is negative; write a duration such as 250ms",
				   quoted(text).text);
	if (!rest)
		return problem_set(why, "%s is not a duration; write one such as 250ms or 2s",
				   quoted(text).text);
	if (!*rest)
		return problem_set(why, "%s has no unit; write %.32ss or %.32sms",
				   quoted(text).text, text, text);
	if (*rest == ',')
		return problem_set(why, "%s has a comma; write a decimal point, as in 0.25s",
				   quoted(text).text);
	return problem_set(why, "%s has an unknown unit; use ns, us, ms, s, min, h or d",
			   quoted(text).text);
}

int duration_parse(const char *text, int64_t *duration_ns, struct problem *why)
{
	const char *at = text + (*text == '+');
	int64_t last_unit_ns = NEVER_NS;
	u128 total_ns = 0;

	do {
		struct decimal number;
		const char *rest = take_decimal(at, &number);
		int64_t unit_ns = 0;

		/* Zero is the same in every unit. */
		if (rest && !*rest && !number.digits && at == text)
			break;
		at = rest ? take_unit(rest, &unit_ns) : NULL;
		if (!at || unit_ns >= last_unit_ns)
			return refuse_duration(text, last_unit_ns == NEVER_NS ? rest : NULL, why);
		if (number.digits * (u128)unit_ns % number.divisor)
			return problem_set(why, "%s is finer than a nanosecond; round it",
					   quoted(text).text);
		total_ns += number.digits * (u128)unit_ns / number.divisor;
		last_unit_ns = unit_ns;
	} while (*at);
	*duration_ns = total_ns < NEVER_NS ? (int64_t)total_ns : NEVER_NS;
	return 0;
}

const char *drive_time_name(enum drive_time time)
{
	static const char *const names[DRIVE_TIME_COUNT] = {
		[DRIVE_TIME_SHUTDOWN] = "shutdown-time",
		[DRIVE_TIME_VAULT] = "vault-time",
		[DRIVE_TIME_RECOVERY] = "recovery-time",
		[DRIVE_TIME_MEDIA_RETURN] = "media-return-time",
		[DRIVE_TIME_ENDPOINT_START] = "endpoint-start-time",
		[DRIVE_TIME_READY] = "ready-time",
	};

	return names[time];
}

/* Takes `N% of `. Returns what follows, or NULL. */
static const char *take_share(const char *text, int *percent)
{
	struct decimal number;
	const char *at = take_decimal(text, &number);

	if (!at || *at != '%' || number.digits % number.divisor ||
	    number.digits / number.divisor > PLAN_MAX_DELAY_PERCENT)
		return NULL;
	*percent = (int)(number.digits / number.divisor);
	return after_word(at, "% of ");
}

static int parse_offset(const char *at, struct delay *delay, struct problem *why)
{
	bool negative = *at == '-';

	if (!*at)
		return 0;
	if (*at != '+' && !negative)
		return problem_set(why, "%s cannot follow %s; write + or - and a duration",
				   quoted(at).text, drive_time_name(delay->of));
	if (duration_parse(at + 1 + (at[1] == ' '), &delay->fixed_ns, why) < 0)
		return -1;
	delay->fixed_ns *= negative ? -1 : 1;
	return 0;
}

static int parse_relative(const char *text, struct delay *delay, struct problem *why)
{
	const char *at = strchr(text, '%') ? take_share(text, &delay->percent) : text;
	char word[64];
	struct guess guess = { .typed = word };

	if (!at)
		return problem_set(
			why,
			"%s is not a share of a drive's time; write a whole percentage up "
			"to %d, as in 50%% of vault-time",
			quoted(text).text, PLAN_MAX_DELAY_PERCENT);
	snprintf(word, sizeof(word), "%.*s", (int)strcspn(at, " +"), at);
	for (delay->of = DRIVE_TIME_SHUTDOWN; delay->of < DRIVE_TIME_COUNT; delay->of++) {
		const char *rest = after_word(at, drive_time_name(delay->of));

		if (rest)
			return parse_offset(rest + (*rest == ' '), delay, why);
		guess_offer(&guess, drive_time_name(delay->of));
	}
	return problem_set(why, "%s is neither a duration nor a time of the drive; %s",
			   quoted(word).text, guess_advice(&guess, "").text);
}

int delay_parse(const char *text, struct delay *delay, struct problem *why)
{
	bool relative = strchr(text, '%') || isalpha((unsigned char)*text);

	*delay = (struct delay){ .percent = relative ? 100 : 0 };
	if ((relative ? parse_relative(text, delay, why)
		      : duration_parse(text, &delay->fixed_ns, why)) < 0)
		return -1;
	if (imaxabs(delay->fixed_ns) > PLAN_MAX_DELAY_NS)
		return problem_set(why, "%s is over the limit of %s; shorten it", quoted(text).text,
				   duration_exact(PLAN_MAX_DELAY_NS).text);
	return 0;
}

struct exact_text duration_exact(int64_t duration_ns)
{
	const struct unit *unit = units + COUNT_OF(units) - 1;
	struct exact_text out;
	char fraction[24];
	size_t length;

	/* Units above the second are used only where they leave no fraction. */
	while (unit->ns > NS_PER_S && (duration_ns <= unit->ns || duration_ns % unit->ns))
		unit--;
	while (unit > units && duration_ns && duration_ns < unit->ns)
		unit--;
	/* Adding the unit keeps the fraction's leading zeros, behind a 1 that becomes the point. */
	length = (size_t)snprintf(fraction, sizeof(fraction), "%" PRId64,
				  unit->ns + duration_ns % unit->ns);
	while (length > 1 && fraction[length - 1] == '0')
		fraction[--length] = '\0';
	fraction[0] = duration_ns % unit->ns ? '.' : '\0';
	snprintf(out.text, sizeof(out.text), "%" PRId64 "%s%s", duration_ns / unit->ns, fraction,
		 unit->names[0]);
	return out;
}

struct exact_text delay_exact(struct delay delay)
{
	struct exact_text out;
	char share[24] = "";
	char offset[36] = "";

	if (delay.of == DRIVE_TIME_NONE)
		return duration_exact(delay.fixed_ns);
	if (delay.percent != 100)
		snprintf(share, sizeof(share), "%d%% of ", delay.percent);
	if (delay.fixed_ns)
		snprintf(offset, sizeof(offset), " %c %.32s", delay.fixed_ns < 0 ? '-' : '+',
			 duration_exact(imaxabs(delay.fixed_ns)).text);
	snprintf(out.text, sizeof(out.text), "%s%s%s", share, drive_time_name(delay.of), offset);
	return out;
}
