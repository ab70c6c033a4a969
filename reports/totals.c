#include "reports/totals.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>

#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"
#include "reports/command_table.h"
#include "reports/words.h"

static enum verdict under_strictness(enum verdict verdict, bool strict)
{
	return strict && (verdict == VERDICT_WARN || verdict == VERDICT_INCONCLUSIVE) ? VERDICT_FAIL
										      : verdict;
}

enum verdict case_effective_verdict(const struct case_result *result, bool strict)
{
	enum verdict standing = VERDICT_PASS;

	if (result->verdict != VERDICT_FAIL && result->verdict != VERDICT_WARN)
		return under_strictness(result->verdict, strict);
	for (size_t i = 0; i < result->rule_count; i++) {
		if (!tally_is_waived(&result->rules[i]))
			standing = heavier(standing, result->rules[i].verdict);
	}
	return under_strictness(standing, strict);
}

void totals_blame_rig(struct slot_report *slot, const char *format, ...)
{
	va_list arguments;
	char text[SLOT_TEXT_BYTES + 1];

	if (slot->error[0])
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	/* The cut may have fallen inside a character. */
	text_clean(slot->error, sizeof(slot->error), text, strlen(text));
}

void totals_add_case(struct slot_report *slot, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;

	requirement_tallies_add_case(&slot->requirements, result);
	slot->case_count++;
	slot->cases[result->verdict]++;
	slot->waived_cases += result->waived;
	slot->verdict = heavier(slot->verdict, result->verdict);
	slot->standing = heavier(slot->standing, judged->standing);
	for (size_t i = 0; i < result->rule_count; i++)
		slot->checks += result->rules[i].checks;
	for (int quantity = 0; result->times && quantity < QUANTITY_COUNT; quantity++)
		time_series_append(&slot->times[quantity], &result->times[quantity]);
}

/* A shard that checked a rule settles what another shard left open. */
static void add_tally(struct rule_tally *sum, const struct rule_tally *part)
{
	bool part_decides = (sum->checks > 0) == (part->checks > 0) ? part->verdict > sum->verdict
								    : part->checks > 0;
	/* Only the shard that held a rule's cases can add why they did not run. */
	bool part_adds_cause = sum->rule && !sum->checks && part->verdict == sum->verdict &&
			       strncmp(part->reason, sum->reason, strlen(sum->reason)) == 0;

	if (!sum->rule || part_decides || part_adds_cause) {
		free((char *)sum->reason);
		sum->rule = part->rule;
		sum->verdict = part->verdict;
		sum->reason = must_copy_text(part->reason);
	}
	sum->checks += part->checks;
	sum->findings += part->findings;
	sum->waived += part->waived;
}

static void add_sampling(struct sampling *sum, const struct sampling *part)
{
	sum->reads += part->reads;
	sum->median_ns = max_i64(sum->median_ns, part->median_ns);
	sum->p99_ns = max_i64(sum->p99_ns, part->p99_ns);
	sum->worst_ns = max_i64(sum->worst_ns, part->worst_ns);
}

static void note_stop(struct slot_report *slot, uint64_t cases, uint64_t planned)
{
	size_t used = strlen(slot->note);

	if (slot->stopped)
		return;
	slot->stopped = true;
	snprintf(slot->note + used, sizeof(slot->note) - used,
		 "%sThe run stopped at a failure in case %" PRIu64
		 "%s, and left the drive as it was.",
		 used ? " " : "", cases, planned ? phrase(" of %" PRIu64, planned).text : "");
}

static void note_missed_turn(struct slot_report *slot)
{
	size_t used = strlen(slot->note);

	if (slot->stopped)
		return;
	slot->stopped = true;
	snprintf(slot->note + used, sizeof(slot->note) - used,
		 "%sIts turn did not come, since a slot on its supply stopped at a failure; "
		 "--resume runs it.",
		 used ? " " : "");
}

static void note_lost_drive(struct slot_report *slot, uint64_t cases, uint64_t planned)
{
	size_t used = strlen(slot->note);

	snprintf(slot->note + used, sizeof(slot->note) - used,
		 "%sThe drive did not come back, so the run ended after %s%s.", used ? " " : "",
		 counted(cases, "case").text, planned ? phrase(" of %" PRIu64, planned).text : "");
}

static bool has_unwaived_failure(const struct slot_result *result)
{
	for (size_t i = 0; i < result->rule_count; i++) {
		if (result->rules[i].verdict == VERDICT_FAIL && !tally_is_waived(&result->rules[i]))
			return true;
	}
	return false;
}

static void add_ending(struct slot_report *slot, const struct slot_result *result)
{
	uint64_t cases = 0;

	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		cases += result->cases[verdict];
	if (result->ended && result->end.outcome == RUN_INTERRUPTED) {
		slot->signal = result->end.signal > 0 && result->end.signal < NSIG
				       ? result->end.signal
				       : SIGINT;
		totals_blame_rig(slot, "the run was interrupted by signal %d", slot->signal);
	}
	if (!result->ended)
		totals_blame_rig(slot,
				 "%s; the run was killed, the disk was full or the host crashed, "
				 "so go on with --resume",
				 result->error[0] ? result->error : "the timeline has no end");
	else if (result->error[0])
		totals_blame_rig(slot, "%s", result->error);
	else if (result->end.outcome == RUN_STOPPED_AT_FAILURE &&
		 result->cases[VERDICT_FAIL] == result->waived_cases[VERDICT_FAIL])
		note_missed_turn(slot);
	else if (result->end.outcome == RUN_STOPPED_AT_FAILURE)
		note_stop(slot, cases, result->run.planned_cases);
	else if (result->end.outcome == RUN_RIG_ERROR)
		totals_blame_rig(slot, "the run ended in a rig error");
	else if (result->end.outcome == RUN_FINISHED && cases < result->run.planned_cases)
		totals_blame_rig(slot, "the timeline holds %" PRIu64 " of its %" PRIu64 " cases",
				 cases, result->run.planned_cases);
	if (result->ended && result->end.outcome == RUN_DRIVE_LOST)
		note_lost_drive(slot, cases, result->run.planned_cases);
	if (result->ended && result->end.outcome == RUN_DRIVE_LOST && !has_unwaived_failure(result))
		totals_blame_rig(slot, "the drive did not come back, and no waiver covers the "
				       "cases that never ran");
	if (result->ended)
		add_sampling(&slot->sampling, &result->end.sampling);
}

void totals_add_note(struct slot_report *slot, const char *note)
{
	for (size_t i = 0; i < slot->note_count; i++) {
		if (strcmp(slot->notes[i], note) == 0)
			return;
	}
	slot->notes = must_resize(slot->notes, slot->note_count + 1, sizeof(*slot->notes));
	slot->notes[slot->note_count++] = must_copy_text(note);
}

void totals_add_timeline(struct slot_report *slot, const struct slot_result *result)
{
	if (!slot->rules) {
		slot->rules = must_alloc(result->rule_count, sizeof(*slot->rules));
		slot->rule_count = result->rule_count;
	}
	for (size_t i = 0; i < result->rule_count; i++)
		add_tally(&slot->rules[i], &result->rules[i]);
	table_add(slot->table, result->table);
	command_table_add(&slot->commands, result);
	slot->mi_revision = (int)max_i64(slot->mi_revision, result->identity.mi_major << 8 |
								    result->identity.mi_minor);
	add_ending(slot, result);
	for (size_t i = 0; i < result->note_count; i++)
		totals_add_note(slot, result->notes[i]);
	slot->bench_command_gap_ns =
		max_i64(slot->bench_command_gap_ns, result->run.command_gap_ns);
	slot->command_gap_ns = max_i64(max_i64(slot->command_gap_ns, slot->bench_command_gap_ns),
				       result->identity.command_gap_ns);
	slot->duration_ns = min_i64(slot->duration_ns + result->duration_ns, NEVER_NS);
	slot->power_cycles += result->power_cycles;
}

/* A campaign may have fewer cases than shards. */
static bool is_empty_shard(const struct slot_report *slot)
{
	return slot_run(slot)->shards > 1 && !slot_run(slot)->planned_cases && !slot->case_count &&
	       !slot->error[0];
}

void totals_close(struct slot_report *slot)
{
	if (slot->error[0])
		slot->verdict = slot->standing = VERDICT_ERROR;
	if (is_empty_shard(slot))
		totals_add_note(
			slot,
			"This shard has no case, as the campaign has fewer cases than shards.");
	distinct_close(&slot->findings, slot, 1);
	requirement_tallies_close(&slot->requirements, slot);
	causes_add_rules(&slot->causes, slot->rules, slot->rule_count);
}

void totals_clear(struct slot_report *slot)
{
	free(slot->commands.tallies);
	for (size_t i = 0; i < slot->rule_count; i++)
		free((char *)slot->rules[i].reason);
	for (size_t i = 0; i < slot->note_count; i++)
		free(slot->notes[i]);
	for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
		time_series_release(&slot->times[quantity]);
	free(slot->notes);
	distinct_clear(&slot->findings);
	requirement_tallies_clear(&slot->requirements);
	causes_clear(&slot->causes);
	free(slot->rules);
	free(slot->sources);
	free(slot->name);
}

int totals_exit_code(const struct report *report)
{
	enum verdict standing = VERDICT_SKIP;
	uint64_t checks = 0;
	bool had_no_work = true;

	for (size_t i = 0; i < report->slot_count; i++) {
		const struct slot_report *slot = &report->slots[i];

		if (slot->signal)
			return EXIT_SIGNAL_BASE + slot->signal;
		standing = heavier(standing, slot->standing);
		checks += slot->checks;
		had_no_work &= is_empty_shard(slot);
	}
	if (had_no_work)
		return EXIT_NOTHING_FAILED;
	if (standing == VERDICT_ERROR)
		return EXIT_RIG_ERROR;
	if (standing == VERDICT_FAIL)
		return EXIT_DRIVE_FAILED;
	return checks && standing != VERDICT_SKIP ? EXIT_NOTHING_FAILED : EXIT_NOTHING_TESTED;
}
