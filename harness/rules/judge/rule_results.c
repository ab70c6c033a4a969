#include "harness/rules/judge/rule_results.h"

#include "harness/util/memory.h"
#include "harness/util/text.h"

void rule_results_init(struct rule_results *results)
{
	results->counts = must_alloc(rule_total(), sizeof(*results->counts));
}

static void release_times(struct rule_results *results)
{
	for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
		time_series_release(&results->times[quantity]);
}

void rule_results_release(struct rule_results *results)
{
	release_times(results);
	free(results->measurements);
	free(results->counts);
	free(results->findings);
}

void rule_results_clear(struct rule_results *results)
{
	if (results->has_counts)
		memset(results->counts, 0, rule_total() * sizeof(*results->counts));
	results->has_counts = false;
	memset(results->table, 0, sizeof(results->table));
	results->commands.count = 0;
	results->finding_count = results->measurement_count = 0;
	results->measurements_omitted = 0;
	release_times(results);
	results->error[0] = '\0';
	results->has_own_check = false;
}

/* Each kind of finding has its own limit, so that a frequent kind cannot crowd out a rare one. */
static bool has_its_share(const struct rule_results *results, const struct rule_info *rule,
			  enum verdict verdict, const char *kind)
{
	size_t alike = 0;

	for (size_t i = 0; i < results->finding_count; i++)
		alike += results->findings[i].rule == rule &&
			 results->findings[i].verdict == verdict &&
			 strcmp(results->findings[i].kind, kind) == 0;
	return alike >= KEPT_FINDINGS_PER_KIND;
}

struct finding *rule_results_append_finding(struct rule_results *results)
{
	if (results->finding_count == results->finding_room) {
		results->finding_room = 2 * results->finding_room + KEPT_FINDINGS_PER_KIND;
		results->findings = must_resize(results->findings, results->finding_room,
						sizeof(*results->findings));
	}
	return &results->findings[results->finding_count++];
}

struct finding *rule_results_add_finding(struct rule_results *results, const struct rule_info *rule,
					 enum verdict verdict, const char *kind)
{
	return has_its_share(results, rule, verdict, kind) ? NULL
							   : rule_results_append_finding(results);
}

void rule_results_add_measurement(struct rule_results *results,
				  const struct measurement *measurement)
{
	struct time_series *series = &results->times[measurement->quantity];

	time_series_add(series, measurement);
	if (series->count > KEPT_MEASUREMENTS) {
		results->measurements_omitted++;
		return;
	}
	if (results->measurement_count == results->measurement_room) {
		results->measurement_room = 2 * results->measurement_room + QUANTITY_COUNT;
		results->measurements = must_resize(
			results->measurements, results->measurement_room, sizeof(*measurement));
	}
	results->measurements[results->measurement_count++] = *measurement;
}

void rule_results_set_error(struct rule_results *results, const char *text)
{
	if (!results->error[0])
		text_clean(results->error, sizeof(results->error), text, strlen(text));
}

void rule_results_add_passes(struct rule_results *results, const struct rule_results *from)
{
	if (!from->has_counts)
		return;
	results->has_counts = true;
	for (size_t i = 0, total = rule_total(); i < total; i++) {
		struct rule_count *count = &results->counts[i];
		const struct rule_count *more = &from->counts[i];

		count->checks += more->checks - more->failures - more->warnings;
		count->assumption = more->assumption ? more->assumption : count->assumption;
		count->miss = more->miss ? more->miss : count->miss;
	}
}

static void count_findings(struct rule_results *results, const struct rule_results *from)
{
	if (!from->has_counts)
		return;
	results->has_counts = true;
	for (size_t i = 0, total = rule_total(); i < total; i++) {
		const struct rule_count *more = &from->counts[i];

		if (!more->failures && !more->warnings)
			continue;
		results->counts[i].checks += more->failures + more->warnings;
		results->counts[i].failures += more->failures;
		results->counts[i].warnings += more->warnings;
	}
}

void rule_results_add_counts(struct rule_results *results, const struct rule_results *from)
{
	rule_results_add_passes(results, from);
	count_findings(results, from);
	table_add(results->table, from->table);
	command_tallies_add_all(&results->commands, &from->commands);
	rule_results_set_error(results, from->error);
}

void rule_results_add_findings(struct rule_results *results, const struct rule_results *from)
{
	rule_results_set_error(results, from->error);
	count_findings(results, from);
	for (size_t i = 0; i < from->finding_count; i++) {
		const struct finding *finding = &from->findings[i];

		if (!has_its_share(results, finding->rule, finding->verdict, finding->kind))
			*rule_results_append_finding(results) = *finding;
	}
}
