#include "reports/words.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <time.h>

#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

#define MAX_LISTED_DIGESTS 24
#define MAX_NAMED_RULES 4

/* The end of the year 9999, after which a date no longer has the usual form. */
#define LAST_UNIX_MS INT64_C(253402300799000)

struct phrase phrase(const char *format, ...)
{
	struct phrase raw;
	struct phrase clean;
	va_list arguments;
	int length;

	va_start(arguments, format);
	length = vsnprintf(raw.text, sizeof(raw.text), format, arguments);
	va_end(arguments);
	if (length < (int)sizeof(raw.text))
		return raw;
	text_clean(clean.text, sizeof(clean.text), raw.text, sizeof(raw.text) - 1);
	return clean;
}

struct phrase counted(uint64_t count, const char *noun)
{
	return phrase("%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

struct phrase kind_phrase(const struct run_event *run)
{
	return phrase("a %s slot%s", slot_kind_name(run->kind),
		      run->simulated ? " (simulated)" : "");
}

struct phrase drive_phrase(const struct slot_report *slot)
{
	const struct identify *drive = slot_drive(slot);
	struct phrase kind = kind_phrase(slot_run(slot));

	if (!slot->sources[0]->identity)
		return phrase("a drive that never answered, in %s", kind.text);
	return phrase("%s, firmware %s, serial %s, in %s", drive->model, drive->firmware,
		      drive->serial, kind.text);
}

struct phrase cycles_phrase(const struct slot_report *slot)
{
	enum slot_kind kind = slot_run(slot)->kind;

	return phrase("%s in %s%s", counted(slot->power_cycles, "power cycle").text,
		      long_duration_phrase(slot->duration_ns).text,
		      kind == SLOT_VIRTUAL || kind == SLOT_MODEL ? " of virtual time" : "");
}

struct phrase command_gap_phrase(const struct slot_report *slot)
{
	struct duration_text gap = duration_text(slot->command_gap_ns);

	if (slot->command_gap_ns == 0)
		return phrase("%s", "");
	if (slot->command_gap_ns == slot->bench_command_gap_ns)
		return phrase(
			"%s from each out-of-band response to the next request, as the bench asks",
			gap.text);
	return phrase(
		"%s from each out-of-band response to the next request. The run found that it "
		"was needed; set management.command_gap to start with it",
		gap.text);
}

struct phrase other_causes_phrase(const struct cause_list *causes)
{
	if (causes->other_cases == 0)
		return phrase("%s", "");
	return phrase("For the other causes, of %s, see " RESULTS_FILE ".",
		      counted(causes->other_cases, "more case").text);
}

struct phrase digests_phrase(const struct slot_report *slot)
{
	struct phrase all = phrase("CRC-64 %s", slot->sources[0]->digest);

	for (size_t i = 1; i < slot->source_count; i++) {
		if (i == MAX_LISTED_DIGESTS)
			return phrase("%s and %zu more", all.text, slot->source_count - i);
		all = phrase("%s, %s", all.text, slot->sources[i]->digest);
	}
	return all;
}

struct phrase slack_phrase(const struct run_event *run)
{
	return phrase("relay %s, adapter %s, line %s, PLS entry %s",
		      duration_text(run->relay_slack_ns).text,
		      duration_text(run->adapter_slack_ns).text,
		      duration_text(run->line_slack_ns).text,
		      duration_text(run->pls_entry_slack_ns).text);
}

struct phrase sampling_phrase(const struct sampling *sampling)
{
	if (sampling->reads == 0)
		return phrase("not recorded");
	return phrase("median %s, 99th percentile %s, worst %s",
		      duration_text(sampling->median_ns).text, duration_text(sampling->p99_ns).text,
		      duration_text(sampling->worst_ns).text);
}

struct phrase verdicts_phrase(const uint64_t counts[VERDICT_COUNT])
{
	struct phrase list = { "" };

	for (int verdict = VERDICT_COUNT - 1; verdict >= 0; verdict--) {
		if (counts[verdict])
			list = phrase("%s%s%" PRIu64 " %s", list.text, list.text[0] ? ", " : "",
				      counts[verdict], verdict_name(verdict));
	}
	return list.text[0] ? list : phrase("none");
}

struct phrase rules_phrase(const struct slot_report *slot)
{
	uint64_t counts[VERDICT_COUNT] = { 0 };

	for (size_t i = 0; i < slot->rule_count; i++)
		counts[slot->rules[i].verdict]++;
	return verdicts_phrase(counts);
}

struct phrase named_rules(const struct slot_report *slot, enum verdict lightest,
			  enum verdict heaviest)
{
	struct phrase list = { "" };
	size_t count = 0;

	for (size_t i = 0; i < slot->rule_count; i++) {
		const struct rule_tally *tally = &slot->rules[i];

		if (tally->verdict >= lightest && tally->verdict <= heaviest &&
		    count++ < MAX_NAMED_RULES)
			list = phrase("%s%s%s%s", list.text, list.text[0] ? ", " : "",
				      tally->rule->name, tally_is_waived(tally) ? " (waived)" : "");
	}
	if (count > MAX_NAMED_RULES)
		return phrase("%s and %zu more", list.text, count - MAX_NAMED_RULES);
	return list;
}

struct phrase bounds_phrase(struct span took)
{
	struct duration_text least = duration_text(took.first_ns);
	struct duration_text most = duration_text(took.last_ns);

	if (strcmp(least.text, most.text) == 0)
		return phrase("%s", least.text);
	return phrase("%s to %s", least.text, most.text);
}

struct phrase long_duration_phrase(int64_t duration_ns)
{
	int64_t seconds = duration_ns / NS_PER_S;

	if (seconds < 120)
		return phrase("%s", duration_text(duration_ns).text);
	if (seconds < 3600)
		return phrase("%" PRId64 " min %" PRId64 " s", seconds / 60, seconds % 60);
	return phrase("%" PRId64 " h %" PRId64 " min", seconds / 3600, seconds / 60 % 60);
}

static char *put_field(char *at, int value, int digits, char after)
{
	for (int i = digits; i > 0; i--, value /= 10)
		at[i - 1] = (char)('0' + value % 10);
	at[digits] = after;
	return at + digits + 1;
}

struct phrase timestamp_phrase(int64_t epoch_unix_ms, int64_t at_ns)
{
	int64_t epoch_us = max_i64(-LAST_UNIX_MS, min_i64(epoch_unix_ms, LAST_UNIX_MS)) * 1000;
	int64_t unix_us = max_i64(0, min_i64(epoch_us + at_ns / NS_PER_US, LAST_UNIX_MS * 1000));
	time_t seconds = unix_us / 1000000;
	struct phrase stamp;
	char *at = stamp.text;
	struct tm parts;

	gmtime_r(&seconds, &parts);
	at = put_field(at, parts.tm_year + 1900, 4, '-');
	at = put_field(at, parts.tm_mon + 1, 2, '-');
	at = put_field(at, parts.tm_mday, 2, 'T');
	at = put_field(at, parts.tm_hour, 2, ':');
	at = put_field(at, parts.tm_min, 2, ':');
	at = put_field(at, parts.tm_sec, 2, '.');
	*put_field(at, (int)(unix_us % 1000000), 6, 'Z') = '\0';
	return stamp;
}

struct phrase capital_verdict(enum verdict verdict)
{
	struct phrase word = phrase("%s", verdict_name(verdict));

	for (char *letter = word.text; *letter; letter++)
		*letter = (char)toupper((unsigned char)*letter);
	return word;
}

enum verdict report_verdict(const struct report *report)
{
	enum verdict verdict = VERDICT_SKIP;

	if (report->exit_code == EXIT_NOTHING_TESTED)
		return VERDICT_SKIP;
	for (size_t i = 0; i < report->slot_count; i++) {
		if (report->slots[i].standing > verdict)
			verdict = report->slots[i].standing;
	}
	return verdict;
}

struct phrase report_phrase(const struct report *report)
{
	static const char *const sentences[VERDICT_COUNT] = {
		[VERDICT_SKIP] = "Nothing was tested.",
		[VERDICT_PASS] = "Nothing failed.",
		[VERDICT_INCONCLUSIVE] = "Nothing failed, but some cases could not be decided.",
		[VERDICT_WARN] = "Nothing failed, but there are warnings.",
		[VERDICT_FAIL] = "A drive broke a rule.",
		[VERDICT_ERROR] = "The results are incomplete because of an error.",
	};
	enum verdict verdict = report_verdict(report);
	const char *sentence = sentences[verdict];
	uint64_t waived = 0;
	bool failed = false;
	bool unmet = false;

	for (size_t i = 0; i < report->slot_count; i++) {
		waived += report->slots[i].waived_cases;
		failed |= report->slots[i].cases[VERDICT_FAIL] > 0;
		unmet |= report->slots[i].unmet_count > 0;
	}
	if (report->exit_code > EXIT_SIGNAL_BASE)
		sentence = "The run was interrupted.";
	else if (verdict == VERDICT_FAIL && unmet)
		sentence = failed ? "A drive broke a rule, and a required rule was skipped or "
				    "inconclusive."
				  : "A required rule was skipped or inconclusive.";
	else if (verdict == VERDICT_FAIL && report->strict)
		sentence = "Under --strict, every failed, warned or inconclusive case counts.";
	else if (verdict == VERDICT_ERROR && failed)
		sentence =
			"The results are incomplete because of an error, and a drive broke a rule.";
	if (waived == 0)
		return phrase("%s", sentence);
	return phrase("%s Waivers cover the findings of %s.", sentence,
		      counted(waived, "case").text);
}
