/* results.json, with one line for each case. */
#include "harness/util/memory.h"
#include "harness/util/version.h"
#include "reports/case_files.h"
#include "reports/case_words.h"
#include "reports/command_table.h"
#include "reports/json_writer.h"

#define RESULTS_FORMAT 1

struct results {
	struct report *report;
	struct outfile *spool;
	struct json_writer json;
	/* Where each slot's cases start in the spool, and where the last one's end. */
	int64_t *offsets;
};

static void put_tallies(struct json_writer *json, const struct rule_tally *tallies, size_t count,
			bool with_clauses)
{
	json_open_object(json, "rules");
	for (const struct rule_tally *tally = tallies; tally < tallies + count; tally++) {
		json_open_object(json, tally->rule->name);
		json_text(json, "verdict", verdict_name(tally->verdict));
		json_count(json, "checks", tally->checks);
		if (tally->findings) {
			json_count(json, "findings", tally->findings);
			json_count(json, "waived", tally->waived);
		}
		json_text_if_any(json, "reason", tally->reason);
		if (with_clauses)
			json_text(json, "clause", tally->rule->clause);
		json_close(json);
	}
	json_close(json);
}

static void put_broken_requirements(struct json_writer *json, const struct judged_case *judged,
				    const struct finding *finding)
{
	const struct requirement_tallies *tallies = &judged->slot->requirements;
	const struct requirement_places *owners =
		requirement_index_of_finding(tallies->index, finding, judged->result->begin.name);

	json_open_array(json, "requirements");
	for (size_t i = 0; i < owners->count; i++) {
		const struct requirement *requirement = tallies->each[owners->each[i]].requirement;

		json_open_object(json, NULL);
		json_text(json, "name", requirement->name);
		json_text(json, "clause", requirement->clause);
		json_text(json, "statement", requirement->statement);
		json_close(json);
	}
	json_close(json);
}

static void put_finding(struct json_writer *json, const struct judged_case *judged,
			const struct finding *finding)
{
	json_open_object(json, NULL);
	json_text(json, "rule", finding->rule->name);
	json_text(json, "verdict", verdict_name(finding->verdict));
	json_text(json, "kind", finding->kind);
	json_text(json, "message", finding->message);
	json_text(json, "clause", finding->rule->clause);
	json_integer(json, "first_ns", finding->when.first_ns);
	json_integer(json, "last_ns", finding->when.last_ns);
	json_text_if_any(json, "waiver", finding->waiver);
	put_broken_requirements(json, judged, finding);
	case_context_put_lines(json, judged->context, finding);
	json_open_array(json, "evidence");
	for (size_t i = 0; i < finding->evidence_count; i++) {
		json_open_object(json, NULL);
		json_integer(json, "at_ns", finding->evidence[i].at_ns);
		json_text(json, "text", finding->evidence[i].text);
		json_close(json);
	}
	json_close(json);
	json_close(json);
}

static void put_took(struct json_writer *json, struct span took, int64_t limit_ns)
{
	json_integer(json, "least_ns", took.first_ns);
	json_integer(json, "most_ns", took.last_ns);
	if (limit_ns)
		json_integer(json, "limit_ns", limit_ns);
}

static void put_evidence(struct json_writer *json, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;

	json_open_array(json, "findings");
	for (size_t i = 0; i < result->finding_count; i++)
		put_finding(json, judged, &result->findings[i]);
	json_close(json);
	json_open_array(json, "measurements");
	for (size_t i = 0; i < result->measurement_count; i++) {
		const struct measurement *measurement = &result->measurements[i];

		json_open_object(json, NULL);
		json_text(json, "quantity", quantity_words(measurement->quantity)->key);
		put_took(json, measurement->took, measurement->limit_ns);
		json_close(json);
	}
	json_close(json);
	json_open_object(json, "files");
	for (int file = 0; file < CASE_FILE_COUNT; file++)
		json_text_if_any(json, case_file_words(file)->key, judged->files[file]);
	json_close(json);
	if (result->finding_count)
		case_context_put_case(json, judged->context, result);
	if (result->measurements_omitted)
		json_count(json, "measurements_omitted", result->measurements_omitted);
}

static void add_case(void *state, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;
	struct results *results = state;
	struct json_writer *json = &results->json;

	json_break_line(json);
	json_open_object(json, NULL);
	json_text(json, "name", result->begin.name);
	json_text_if_any(json, "source", result->begin.source);
	json_text(json, "verdict", verdict_name(result->verdict));
	json_text_if_any(json, "reason", result->reason);
	if (result->waived)
		json_flag(json, "waived", true);
	json_count(json, "ordinal", result->begin.ordinal);
	json_count(json, "round", result->begin.round);
	json_integer(json, "attempts", result->attempts);
	json_count(json, "power_cycles", result->power_cycles);
	json_integer(json, "start_ns", result->when.first_ns);
	json_integer(json, "duration_ns", result->when.last_ns - result->when.first_ns);
	put_tallies(json, result->rules, result->rule_count, false);
	put_evidence(json, judged);
	if (result->verdict > VERDICT_PASS) {
		char *command = repeat_command(judged);
		char *fallback = fallback_command(judged);

		json_text(json, "repeat", command);
		if (fallback)
			json_text(json, "repeat_run", fallback);
		free(fallback);
		free(command);
	}
	json_close(json);
	json_flush(json, outfile_stream(results->spool));
}

static void put_campaign(struct json_writer *json, const struct slot_report *slot)
{
	const struct run_event *run = slot_run(slot);

	json_open_object(json, "campaign");
	json_open_array(json, "shards_held");
	for (size_t i = 0; i < slot->source_count; i++)
		json_integer(json, NULL, slot->sources[i]->run->run.shard);
	json_close(json);
	json_text(json, "name", run->campaign);
	json_text(json, "digest", run->campaign_digest);
	json_count(json, "seed", run->seed);
	json_integer(json, "shards", run->shards);
	json_close(json);
}

static void put_bench(struct json_writer *json, const struct slot_report *slot)
{
	const struct run_event *run = slot_run(slot);

	json_open_object(json, "bench");
	json_open_object(json, "slack");
	json_integer(json, "relay_ns", run->relay_slack_ns);
	json_integer(json, "adapter_ns", run->adapter_slack_ns);
	json_integer(json, "line_ns", run->line_slack_ns);
	json_integer(json, "pls_entry_ns", run->pls_entry_slack_ns);
	json_close(json);
	json_text(json, "file", run->bench);
	json_text(json, "slot", run->slot);
	json_text(json, "management", run->management);
	json_integer(json, "command_gap_ns", slot->bench_command_gap_ns);
	json_close(json);
}

static void put_setting(struct json_writer *json, const struct slot_report *slot)
{
	int64_t started_unix_ms = slot_run(slot)->started_unix_ms;

	json_open_object(json, "drive");
	json_text(json, "model", slot_drive(slot)->model);
	json_text(json, "serial", slot_drive(slot)->serial);
	json_text(json, "firmware", slot_drive(slot)->firmware);
	json_close(json);
	put_campaign(json, slot);
	put_bench(json, slot);
	if (started_unix_ms)
		json_text(json, "started", timestamp_phrase(started_unix_ms, 0).text);
}

static void put_histogram(struct json_writer *json, const char *key,
			  const struct histogram *histogram)
{
	json_open_array(json, key);
	for (size_t i = 0; i < histogram->bin_count; i++) {
		json_open_object(json, NULL);
		json_integer(json, "from_ns", histogram->bins[i].values.first_ns);
		json_integer(json, "to_ns", histogram->bins[i].values.last_ns);
		json_count(json, "count", histogram->bins[i].count);
		json_close(json);
	}
	json_close(json);
}

static void put_distribution(struct json_writer *json, const struct time_series *series)
{
	struct span median = time_series_percentile(series, 50);
	struct span p99 = time_series_percentile(series, 99);

	json_integer(json, "median_ns", median.last_ns);
	json_integer(json, "median_least_ns", median.first_ns);
	json_integer(json, "p99_ns", p99.last_ns);
	json_integer(json, "p99_least_ns", p99.first_ns);
	put_histogram(json, "histogram", &series->most);
	put_histogram(json, "histogram_least", &series->least);
}

static void put_data(struct json_writer *json, const struct data_totals *totals)
{
	json_open_object(json, "data");
	json_count(json, "blocks_written", totals->blocks_written);
	json_count(json, "blocks_checked", totals->blocks_checked);
	json_count(json, "blocks_legally_old", totals->blocks_legally_old);
	json_count(json, "blocks_bad", totals->blocks_bad);
	json_count(json, "fills", totals->fills);
	json_count(json, "cuts", totals->cuts);
	json_count(json, "cuts_under_load", totals->cuts_under_load);
	json_count(json, "most_writes_in_flight", totals->most_in_flight);
	json_open_array(json, "writes_in_flight");
	for (uint64_t cut = 0; cut < totals->cuts && cut < DATA_CUTS_LISTED; cut++)
		json_count(json, NULL, totals->in_flight_at_cut[cut]);
	json_close(json);
	json_open_array(json, "bad_regions");
	for (uint64_t cell = 0; cell < DATA_MAP_CELLS; cell++) {
		if (!totals->map[cell])
			continue;
		json_open_object(json, NULL);
		json_count(json, "first_block",
			   totals->first_block + cell * data_map_cell_blocks(totals));
		json_count(json, "blocks", data_map_cell_blocks(totals));
		json_count(json, "bad", totals->map[cell]);
		json_close(json);
	}
	json_close(json);
	json_close(json);
}

static void put_times(struct json_writer *json, const struct slot_report *slot)
{
	json_open_object(json, "sampling");
	json_count(json, "reads", slot->sampling.reads);
	json_integer(json, "median_ns", slot->sampling.median_ns);
	json_integer(json, "p99_ns", slot->sampling.p99_ns);
	json_integer(json, "worst_ns", slot->sampling.worst_ns);
	json_close(json);
	json_open_object(json, "measurements");
	for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
		const struct time_series *series = &slot->times[quantity];

		if (series->count == 0)
			continue;
		json_open_object(json, quantity_words(quantity)->key);
		json_count(json, "count", series->count);
		put_took(json, series->whole.took, series->whole.limit_ns);
		json_integer(json, "uncertainty_ns", series->uncertainty_ns);
		json_count(json, "over_limit", series->whole.over_limit);
		put_distribution(json, series);
		json_close(json);
	}
	json_close(json);
}

static const char *const states[TABLE_ROWS] = { "00b", "01b", "10b" };

static void put_cell(struct json_writer *json, const struct table_cell *cell)
{
	json_count(json, "served", cell->served);
	json_count(json, "aborted_05h", cell->power_loss_aborts);
	json_count(json, "aborted_24h", cell->not_ready_aborts);
	json_count(json, "other", cell->other);
	json_count(json, "illegal", cell->illegal);
	json_count(json, "uncertain", cell->uncertain);
}

static void put_command(const struct command_table_line *line, void *context)
{
	struct json_writer *json = context;

	json_open_object(json, NULL);
	json_text(json, "command", line->title.text);
	json_count(json, "opcode", line->tally.opcode);
	if (command_tally_has_selector(line->tally.opcode))
		json_count(json, "id", line->tally.selector);
	json_integer(json, "controller", line->tally.controller);
	json_flag(json, "media", line->accesses_media);
	json_text_if_any(json, "not_tried", line->why_not_tried.text);
	json_open_array(json, "cells");
	for (int i = 0; i < TABLE_ROWS * 2; i++) {
		const struct table_cell *cell = &line->tally.cells[i / 2][i % 2];

		if (!table_cell_total(cell))
			continue;
		json_open_object(json, NULL);
		json_text(json, "shst", states[i / 2]);
		json_flag(json, "ish", i % 2);
		put_cell(json, cell);
		json_close(json);
	}
	json_close(json);
	json_close(json);
}

static void put_table(struct json_writer *json, const struct slot_report *slot)
{
	json_open_array(json, "table");
	for (int i = 0; i < TABLE_ROWS * 2 * 2; i++) {
		const struct table_cell *cell = &slot->table[i / 4][i / 2 % 2][i % 2];

		json_open_object(json, NULL);
		json_text(json, "shst", states[i / 4]);
		json_flag(json, "ish", i / 2 % 2);
		json_text(json, "shutdown", i % 2 ? "abrupt" : "normal");
		put_cell(json, cell);
		json_close(json);
	}
	json_close(json);
}

static void put_waivers(struct json_writer *json, const struct source *source)
{
	json_open_array(json, "waivers");
	for (size_t i = 0; i < source->waiver_count; i++) {
		const struct waiver_event *waiver = &source->waivers[i]->waiver;

		json_open_object(json, NULL);
		json_text(json, "rule", waiver->rule);
		json_text(json, "cases", waiver->cases);
		json_text(json, "reason", waiver->reason);
		json_close(json);
	}
	json_close(json);
}

static void put_distinct_findings(struct json_writer *json, const struct distinct_list *list)
{
	json_open_array(json, "distinct_findings");
	for (size_t i = 0; i < list->count; i++) {
		const struct distinct_finding *distinct = &list->entries[i];

		json_open_object(json, NULL);
		json_text(json, "rule", distinct->first.rule->name);
		json_text(json, "kind", distinct->first.kind);
		json_text(json, "verdict", verdict_name(distinct->first.verdict));
		json_text_if_any(json, "waiver", distinct->first.waiver);
		json_count(json, "count", distinct->count);
		json_count(json, "cases", distinct->cases);
		json_count(json, "slots", distinct->slots);
		json_count(json, "not_kept", distinct->not_kept);
		json_text(json, "message", distinct->first.message);
		json_open_object(json, "first_case");
		json_text(json, "slot", distinct->slot->name);
		json_text(json, "name", distinct->case_name);
		json_count(json, "round", distinct->round);
		json_count(json, "index", distinct->case_number - 1);
		json_close(json);
		json_close(json);
	}
	json_close(json);
}

static void put_timelines(struct json_writer *json, const struct slot_report *slot)
{
	json_open_array(json, "timelines");
	for (size_t i = 0; i < slot->source_count; i++) {
		char *file = source_file_name(slot->sources[i], slot->name, "timeline", "jsonl");

		json_open_object(json, NULL);
		json_text(json, "file", file);
		json_text(json, "digest", slot->sources[i]->digest);
		json_close(json);
		free(file);
	}
	json_close(json);
}

static void put_notes(struct json_writer *json, const struct slot_report *slot)
{
	json_open_array(json, "notes");
	for (size_t i = 0; i < slot->note_count; i++)
		json_text(json, NULL, slot->notes[i]);
	json_close(json);
}

static void put_requirements(struct json_writer *json, const struct slot_report *slot)
{
	const struct requirement_tally *first = slot->requirements.each;
	const struct requirement_tally *end = first + slot->requirements.count;

	json_open_object(json, "requirements");
	for (const struct requirement_tally *tally = first; tally < end; tally++)
		json_text(json, tally->requirement->name, verdict_name(tally->verdict));
	json_close(json);
	json_open_object(json, "requirement_details");
	for (const struct requirement_tally *tally = first; tally < end; tally++) {
		json_open_object(json, tally->requirement->name);
		json_count(json, "cases_checked", tally->cases_checked);
		json_count(json, "cases_undecided", tally->cases_undecided);
		json_count(json, "cases_broken", tally->cases_broken);
		json_count(json, "cases_waived", tally->cases_waived);
		json_text_if_any(json, "reason", tally->reason);
		json_close(json);
	}
	json_close(json);
}

static void put_required(struct json_writer *json, const struct slot_report *slot)
{
	const struct source *source = slot->sources[0];

	json_open_array(json, "require");
	for (size_t i = 0; i < source->required_count; i++)
		json_text(json, NULL, source->required[i]);
	json_close(json);
	json_open_array(json, "unmet");
	for (size_t i = 0; i < slot->unmet_count; i++)
		json_text(json, NULL, slot->rules[slot->unmet[i]].rule->name);
	json_close(json);
}

static void put_slot(struct json_writer *json, const struct slot_report *slot)
{
	json_text(json, "name", slot->name);
	json_text(json, "verdict", verdict_name(slot->verdict));
	json_text(json, "kind", slot_kind_name(slot_run(slot)->kind));
	json_flag(json, "simulated", slot_run(slot)->simulated);
	json_text_if_any(json, "error", slot->error);
	json_text_if_any(json, "note", slot->note);
	put_notes(json, slot);
	put_timelines(json, slot);
	put_distinct_findings(json, &slot->findings);
	json_integer(json, "command_gap_ns", slot->command_gap_ns);
	json_count(json, "power_cycles", slot->power_cycles);
	json_integer(json, "duration_ns", slot->duration_ns);
	json_open_object(json, "counts");
	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		json_count(json, verdict_name(verdict), slot->cases[verdict]);
	json_count(json, "waived", slot->waived_cases);
	json_close(json);
	put_setting(json, slot);
	put_times(json, slot);
	put_data(json, &slot->data);
	put_table(json, slot);
	json_open_array(json, "commands");
	command_table_walk(slot, put_command, json);
	json_close(json);
	put_requirements(json, slot);
	put_required(json, slot);
	put_waivers(json, slot->sources[0]);
	put_tallies(json, slot->rules, slot->rule_count, true);
}

static void end_slot(void *state, const struct slot_report *slot)
{
	struct results *results = state;

	results->offsets[slot - results->report->slots + 1] = outfile_size(results->spool);
	json_writer_release(&results->json);
}

static void finish(void *state)
{
	struct results *results = state;
	struct report *report = results->report;
	struct outfile *output = outfile_open(&report->folder, RESULTS_FILE);
	FILE *out = outfile_stream(output);
	struct json_writer *json = &results->json;

	json_open_object(json, NULL);
	json_integer(json, "format", RESULTS_FORMAT);
	json_text(json, "version", LASTGASP_VERSION);
	json_text(json, "verdict", verdict_name(report_verdict(report)));
	json_integer(json, "exit_code", report->exit_code);
	json_flag(json, "strict", report->strict);
	put_distinct_findings(json, &report->findings);
	json_open_array(json, "slots");
	for (size_t i = 0; i < report->slot_count; i++) {
		json_break_line(json);
		json_open_object(json, NULL);
		put_slot(json, &report->slots[i]);
		json_open_array(json, "cases");
		json_flush(json, out);
		outfile_copy_range(results->spool, results->offsets[i], results->offsets[i + 1],
				   out);
		json_break_line(json);
		json_close(json);
		json_close(json);
	}
	json_end_line(json);
	json_flush(json, out);
	outfile_commit(output, true);
	outfile_close(output);
}

static void *open_results(struct report *report)
{
	struct results *results = must_alloc(1, sizeof(*results));

	results->report = report;
	results->spool = outfile_open_spool(&report->folder);
	results->offsets = must_alloc(report->slot_count + 1, sizeof(*results->offsets));
	return results;
}

static void close_results(void *state)
{
	struct results *results = state;

	outfile_close(results->spool);
	json_writer_release(&results->json);
	free(results->offsets);
	free(results);
}

const struct format results_format = { open_results, add_case, end_slot, finish, close_results };
