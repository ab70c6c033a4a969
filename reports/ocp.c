/* ocp.jsonl, in OCP Test and Validation output 2.0: one test run, with a step for each case. */
#include <inttypes.h>

#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "harness/util/version.h"
#include "reports/case_files.h"
#include "reports/case_words.h"
#include "reports/json_writer.h"

struct ocp {
	struct report *report;
	struct outfile *output;
	uint64_t sequence;
	struct phrase timestamp;
	/* The open step's. */
	struct phrase step_id;
	/* The open line, which the next one or the end closes and writes out. */
	struct json_writer json;
};

static void end_line(struct ocp *ocp)
{
	if (!ocp->json.depth)
		return;
	json_end_line(&ocp->json);
	json_flush(&ocp->json, outfile_stream(ocp->output));
}

static struct json_writer *begin_line(struct ocp *ocp, const char *artifact)
{
	struct json_writer *json = &ocp->json;

	end_line(ocp);
	json_open_object(json, NULL);
	json_count(json, "sequenceNumber", ocp->sequence++);
	json_text(json, "timestamp", ocp->timestamp.text);
	json_open_object(json, artifact);
	return json;
}

static struct json_writer *run_line(struct ocp *ocp, const char *kind)
{
	json_open_object(begin_line(ocp, "testRunArtifact"), kind);
	return &ocp->json;
}

static struct json_writer *step_line(struct ocp *ocp, const char *kind)
{
	struct json_writer *json = begin_line(ocp, "testStepArtifact");

	json_text(json, "testStepId", ocp->step_id.text);
	json_open_object(json, kind);
	return json;
}

static void fill_log(struct json_writer *json, const char *severity, const char *message)
{
	json_text(json, "severity", severity);
	json_text(json, "message", message);
}

static void fill_error(struct json_writer *json, const char *message)
{
	json_text(json, "symptom", "rig-error");
	json_text(json, "message", message);
}

/* The value is the least that it can have taken, so the validator cannot fail a legal drive. */
static void write_measurement(struct ocp *ocp, const struct judged_case *judged,
			      const struct measurement *measurement)
{
	const struct quantity_words *words = quantity_words(measurement->quantity);
	struct json_writer *json = step_line(ocp, "measurement");
	struct phrase name;

	stpcpy(stpcpy(name.text, words->key), "_time");
	json_text(json, "name", name.text);
	json_millionths(json, "value", measurement->took.first_ns);
	json_text(json, "unit", "ms");
	json_text(json, "hardwareInfoId", judged->slot->name);
	json_open_object(json, "metadata");
	json_millionths(json, "at_most", measurement->took.last_ns);
	json_close(json);
	if (measurement->limit_ns) {
		json_open_array(json, "validators");
		json_open_object(json, NULL);
		json_text(json, "name", words->limit);
		json_text(json, "type", "LESS_THAN_OR_EQUAL");
		json_millionths(json, "value", measurement->limit_ns);
	}
}

static void write_diagnosis(struct ocp *ocp, const struct judged_case *judged, const char *verdict,
			    const char *type, const char *message)
{
	struct json_writer *json = step_line(ocp, "diagnosis");

	json_text(json, "verdict", verdict);
	json_text(json, "type", type);
	json_text_if_any(json, "message", message);
	json_text(json, "hardwareInfoId", judged->slot->name);
}

static void write_finding(struct ocp *ocp, const struct judged_case *judged,
			  const struct finding *finding)
{
	char *message = must_format("%s (%s: %s)%s%s", finding->message, finding->rule->name,
				    finding->rule->clause, finding->waiver ? " Waived: " : "",
				    finding->waiver ? finding->waiver : "");

	if (!finding->waiver && (finding->verdict == VERDICT_FAIL || ocp->report->strict))
		write_diagnosis(ocp, judged, finding->rule->name, "FAIL", message);
	else
		fill_log(step_line(ocp, "log"), "WARNING", message);
	free(message);
}

static void write_files(struct ocp *ocp, const struct judged_case *judged)
{
	for (int file = 0; file < CASE_FILE_COUNT; file++) {
		struct json_writer *json;
		char *uri;

		if (!judged->files[file])
			continue;
		json = step_line(ocp, "file");
		uri = path_as_uri(judged->files[file]);
		json_text(json, "displayName", case_file_words(file)->title);
		json_text(json, "uri", uri);
		json_flag(json, "isSnapshot", false);
		free(uri);
	}
}

static void write_rule_causes(struct ocp *ocp, const struct case_result *result)
{
	for (size_t i = 0; i < result->rule_count; i++) {
		const struct rule_tally *tally = &result->rules[i];
		char *message;

		if (!rule_cause_needs_mention(result, tally))
			continue;
		message = must_format("%s, %s: %s", verdict_name(tally->verdict), tally->rule->name,
				      tally->reason);
		fill_log(step_line(ocp, "log"), "INFO", message);
		free(message);
	}
}

/* Returns the step's status. */
static const char *write_verdict(struct ocp *ocp, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;

	if (result->verdict == VERDICT_ERROR) {
		fill_error(step_line(ocp, "error"), result->reason);
		return "ERROR";
	}
	if (result->verdict == VERDICT_SKIP) {
		fill_log(step_line(ocp, "log"), "INFO", result->reason);
		return "SKIP";
	}
	if (result->verdict == VERDICT_PASS)
		write_diagnosis(ocp, judged, "pass", "PASS", result->reason);
	else if (result->verdict == VERDICT_INCONCLUSIVE)
		write_diagnosis(ocp, judged, "inconclusive",
				ocp->report->strict ? "FAIL" : "UNKNOWN", result->reason);
	else if (result->reason[0])
		fill_log(step_line(ocp, "log"), "INFO", result->reason);
	return "COMPLETE";
}

static void add_case(void *state, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;
	struct ocp *ocp = state;
	char *title = case_title(ocp->report, judged);
	const char *status;

	ocp->step_id = phrase("%s/%" PRIu64, judged->slot->name, judged->number);
	ocp->timestamp = timestamp_phrase(judged->epoch_unix_ms, result->when.first_ns);
	json_text(step_line(ocp, "testStepStart"), "name", title);
	free(title);

	ocp->timestamp = timestamp_phrase(judged->epoch_unix_ms, result->when.last_ns);
	for (size_t i = 0; i < result->measurement_count; i++)
		write_measurement(ocp, judged, &result->measurements[i]);
	for (size_t i = 0; i < result->finding_count; i++)
		write_finding(ocp, judged, &result->findings[i]);
	write_rule_causes(ocp, result);
	write_files(ocp, judged);
	status = write_verdict(ocp, judged);
	json_text(step_line(ocp, "testStepEnd"), "status", status);
}

static void log_of_slot(struct ocp *ocp, const struct slot_report *slot, const char *label,
			const char *text)
{
	char *message = must_format("%s: %s%s", slot->name, label, text);

	if (text[0])
		fill_log(run_line(ocp, "log"), "INFO", message);
	free(message);
}

static void end_slot(void *state, const struct slot_report *slot)
{
	struct ocp *ocp = state;

	log_of_slot(ocp, slot, "CSTS sampling gap: ",
		    phrase("%s; bench slack: %s", sampling_phrase(&slot->sampling).text,
			   slack_phrase(slot_run(slot)).text)
			    .text);
	log_of_slot(ocp, slot, "command gap: ", command_gap_phrase(slot).text);
	log_of_slot(ocp, slot, "data: ", data_totals_text(&slot->data).text);
	log_of_slot(ocp, slot, "timeline digest: ", digests_phrase(slot).text);
	log_of_slot(ocp, slot, "", slot->unmet_text);
	log_of_slot(ocp, slot, "", slot->note);
	for (size_t i = 0; i < slot->note_count; i++)
		log_of_slot(ocp, slot, "", slot->notes[i]);
	for (size_t i = 0; i < slot->causes.count; i++) {
		char *sentence = cause_sentence(&slot->causes.entries[i]);

		log_of_slot(ocp, slot, "", sentence);
		free(sentence);
	}
	if (slot->error[0]) {
		char *message = must_format("%s: %s", slot->name, slot->error);

		fill_error(run_line(ocp, "error"), message);
		free(message);
	}
}

static void finish(void *state)
{
	struct ocp *ocp = state;
	int code = ocp->report->exit_code;
	bool skipped = report_verdict(ocp->report) == VERDICT_SKIP;
	int64_t ended_unix_ms = 0;
	struct json_writer *json;

	for (size_t i = 0; i < ocp->report->slot_count; i++)
		ended_unix_ms = max_i64(ended_unix_ms, ocp->report->slots[i].ended_unix_ms);
	ocp->timestamp = timestamp_phrase(ended_unix_ms, NS_PER_MS);
	json = run_line(ocp, "testRunEnd");
	if (!skipped && (code == EXIT_NOTHING_FAILED || code == EXIT_DRIVE_FAILED)) {
		json_text(json, "status", "COMPLETE");
		json_text(json, "result", code == EXIT_NOTHING_FAILED ? "PASS" : "FAIL");
	} else {
		json_text(json, "status", skipped ? "SKIP" : "ERROR");
		json_text(json, "result", "NOT_APPLICABLE");
	}
	end_line(ocp);
	outfile_commit(ocp->output, true);
}

static void put_drives(struct json_writer *json, const struct report *report)
{
	const struct slot_report *end = report->slots + report->slot_count;
	bool simulated = false;

	json_open_array(json, "hardwareInfos");
	for (const struct slot_report *slot = report->slots; slot < end; slot++) {
		json_open_object(json, NULL);
		json_text(json, "hardwareInfoId", slot->name);
		json_text(json, "name", slot_drive(slot)->model);
		json_text(json, "serialNumber", slot_drive(slot)->serial);
		json_text(json, "version", slot_drive(slot)->firmware);
		json_text(json, "location", slot_run(slot)->slot);
		json_text(json, "partType",
			  slot_run(slot)->simulated ? "simulated NVMe drive" : "NVMe drive");
		json_close(json);
		simulated |= slot_run(slot)->simulated;
	}
	json_close(json);
	json_open_object(json, "metadata");
	json_open_object(json, "slot_kinds");
	for (const struct slot_report *slot = report->slots; slot < end; slot++)
		json_text(json, slot->name, slot_kind_name(slot_run(slot)->kind));
	json_close(json);
	json_flag(json, "simulated", simulated);
}

static void write_start(struct ocp *ocp)
{
	const struct run_event *run = slot_run(&ocp->report->slots[0]);
	struct json_writer *json = begin_line(ocp, "schemaVersion");
	char *command = run_command(run, ocp->report->slots[0].source_count == 1);

	json_integer(json, "major", 2);
	json_integer(json, "minor", 0);
	run_line(ocp, "testRunStart");
	json_text(json, "name", "lastgasp");
	json_text(json, "version", LASTGASP_VERSION);
	json_text(json, "commandLine", command);
	free(command);
	json_open_object(json, "parameters");
	json_text(json, "campaign", run->campaign);
	/* A seed need not fit a double. */
	json_text(json, "seed", phrase("%" PRIu64, run->seed).text);
	json_flag(json, "strict", ocp->report->strict);
	json_close(json);
	json_open_object(json, "dutInfo");
	json_text(json, "dutInfoId", run->bench[0] ? run->bench : "virtual bench");
	put_drives(json, ocp->report);
}

static void *open_ocp(struct report *report)
{
	struct ocp *ocp = must_alloc(1, sizeof(*ocp));

	ocp->report = report;
	ocp->output = outfile_open(&report->folder, OCP_FILE);
	ocp->timestamp = timestamp_phrase(slot_run(&report->slots[0])->started_unix_ms, 0);
	write_start(ocp);
	return ocp;
}

static void close_ocp(void *state)
{
	struct ocp *ocp = state;

	json_writer_release(&ocp->json);
	outfile_close(ocp->output);
	free(ocp);
}

const struct format ocp_format = { open_ocp, add_case, end_slot, finish, close_ocp };
