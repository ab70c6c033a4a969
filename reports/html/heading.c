/* The top of the page: the verdict, the distinct findings, the drives and the bench. */
#include <inttypes.h>

#include "harness/util/text.h"
#include "reports/html/markup.h"
#include "reports/html/sections.h"

static void append(struct phrase *list, bool present, const char *item)
{
	if (present)
		*list = phrase("%s%s%s", list->text, list->text[0] ? ", " : "", item);
}

static struct phrase drive_fact(const struct slot_report *slot)
{
	const struct identify *drive = slot_drive(slot);
	struct phrase text = drive_phrase(slot);

	append(&text, drive->version,
	       phrase("NVMe %u.%u", bits_of(drive->version, 31, 16), bits_of(drive->version, 15, 8))
		       .text);
	return text;
}

static struct phrase bench_fact(const struct slot_report *slot)
{
	const struct run_event *run = slot_run(slot);
	struct phrase wires = { "" };

	append(&wires, run->has_power, "main power");
	append(&wires, run->has_aux_power, "aux power");
	append(&wires, run->has_power_sense, "power sense");
	append(&wires, run->has_pln, "PLN#");
	append(&wires, run->has_pla, "PLA#");
	append(&wires, run->has_perst, "PERST#");
	append(&wires, run->management[0],
	       phrase("SMBus at %u kHz (%s)", run->bus_hz / 1000, run->management).text);
	return phrase("%s, slot %s: %s", run->bench[0] ? run->bench : "The virtual bench",
		      run->slot, wires.text[0] ? wires.text : "PCIe only");
}

static void append_declared(struct phrase *list, enum declared value, const char *yes,
			    const char *no)
{
	append(list, value != UNDECLARED, value == DECLARED_YES ? yes : no);
}

static void append_setting(struct phrase *list, enum ocp_setting setting, const char *name)
{
	append(list, setting != OCP_SETTING_UNDECLARED,
	       phrase("%s setting %s", name, setting == OCP_SETTING_A ? "A" : "B").text);
}

static const char *ocp_claim(enum ocp_revision revision)
{
	if (revision == OCP_REVISION_OTHER)
		return "OCP";
	return revision == OCP_REVISION_2_0 ? "OCP 2.0" : "OCP 2.6";
}

static struct phrase declared_fact(const struct slot_report *slot)
{
	const struct declarations *declares = &slot_run(slot)->declares;
	struct phrase list = { "" };

	append_declared(&list, declares->ish, "ISH", "no ISH");
	append_declared(&list, declares->media_returns, "media returns to shutdown",
			"media stays awake");
	append(&list, declares->media_returns_within_ns,
	       phrase("returns within %s", duration_text(declares->media_returns_within_ns).text)
		       .text);
	append_declared(&list, declares->logs_unsafe_shutdowns, "logs unsafe shutdowns",
			"does not log unsafe shutdowns");
	append_declared(&list, declares->pla, "PLA#", "no PLA#");
	append_declared(&list, declares->epf_port_enabled, "EPF port enabled", "EPF port disabled");
	append_declared(&list, declares->ocp, ocp_claim(declares->ocp_revision), "not OCP");
	append_setting(&list, declares->ocp_identify, "DP-CFG-8");
	append_setting(&list, declares->ocp_io, "DP-CFG-9");
	append_setting(&list, declares->ocp_ready, "DP-CFG-10");
	return list.text[0] ? list : phrase("nothing");
}

static struct phrase run_fact(const struct slot_report *slot)
{
	const struct run_event *run = slot_run(slot);
	struct phrase text = phrase("%s, seed %" PRIu64, cycles_phrase(slot).text, run->seed);

	append(&text, run->started_unix_ms,
	       phrase("from %.19sZ", timestamp_phrase(run->started_unix_ms, 0).text).text);
	append(&text, slot->source_count > 1, counted(slot->source_count, "shard").text);
	return text;
}

static struct phrase cases_fact(const struct slot_report *slot)
{
	return verdicts_phrase(slot->cases);
}

static struct phrase rules_fact(const struct slot_report *slot)
{
	struct phrase broken = named_rules(slot, VERDICT_WARN, VERDICT_FAIL);

	return phrase("%s%s%s", rules_phrase(slot).text, broken.text[0] ? "; broken: " : "",
		      broken.text);
}

static struct phrase data_fact(const struct slot_report *slot)
{
	return phrase("%s", data_totals_text(&slot->data).text);
}

static struct phrase sampling_fact(const struct slot_report *slot)
{
	return sampling_phrase(&slot->sampling);
}

static struct phrase slack_fact(const struct slot_report *slot)
{
	return slack_phrase(slot_run(slot));
}

static const struct {
	const char *label;
	struct phrase (*of)(const struct slot_report *slot);
} facts[] = {
	{ "Drive", drive_fact },
	{ "Cases", cases_fact },
	{ "Rules", rules_fact },
	{ "Run", run_fact },
	{ "Data", data_fact },
	{ "Bench", bench_fact },
	{ "Vendor declares", declared_fact },
	{ "CSTS sampling gap", sampling_fact },
	{ "Bench slack", slack_fact },
	{ "Command gap", command_gap_phrase },
	{ "Timeline digest", digests_phrase },
};

void write_slot_columns(FILE *out, const struct slot_report *slots, size_t count, const char *first)
{
	fprintf(out, "<thead><tr>%s", first);
	for (size_t i = 0; i < count; i++) {
		markup(out, "<th class=\"slot\">%s ", slots[i].name);
		markup_verdict(out, slots[i].verdict);
	}
	markup(out, "</thead>\n");
}

static void write_facts(FILE *out, const struct report *report, size_t first)
{
	const struct slot_report *slots = report->slots + first;
	size_t count = (size_t)min_i64((int64_t)(report->slot_count - first), MAX_SLOT_COLUMNS);

	markup(out, "<div class=\"scroll\"><table class=\"facts\">");
	if (report->slot_count > 1)
		write_slot_columns(out, slots, count, "<th>Slot");
	for (size_t row = 0; row < COUNT_OF(facts); row++) {
		bool any = false;

		for (size_t i = 0; i < count; i++)
			any |= facts[row].of(&slots[i]).text[0] != '\0';
		if (!any)
			continue;
		markup(out, "<tr><th>%s", facts[row].label);
		for (size_t i = 0; i < count; i++)
			markup(out, "<td>%s", facts[row].of(&slots[i]).text);
		markup(out, "\n");
	}
	markup(out, "</table></div>");
}

static void write_overview(FILE *out, const struct report *report)
{
	markup(out, "<p class=\"slots\">");
	for (size_t i = 0; i < report->slot_count; i++) {
		markup(out, "<span>%s ", report->slots[i].name);
		markup_verdict(out, report->slots[i].verdict);
		markup(out, "</span>");
	}
	markup(out, "</p>\n");
}

static void write_notice(FILE *out, const struct slot_report *slot, const char *text)
{
	if (text[0])
		markup(out, "<p class=\"notice\"><b>%s:</b> %s</p>\n", slot->name, text);
}

static void write_notices(FILE *out, const struct report *report)
{
	size_t simulated = 0;

	for (size_t i = 0; i < report->slot_count; i++) {
		const struct slot_report *slot = &report->slots[i];

		simulated += slot_run(slot)->simulated;
		write_notice(out, slot, slot->error);
		write_notice(out, slot, slot->unmet_text);
		write_notice(out, slot, slot->note);
		for (size_t n = 0; n < slot->note_count; n++)
			write_notice(out, slot, slot->notes[n]);
	}
	if (simulated == report->slot_count)
		markup(out, "<p class=\"notice\"><b>Simulated.</b> These results come from a model "
			    "of a drive, and say nothing about any hardware.</p>\n");
	else if (simulated)
		markup(out, "<p class=\"notice\"><b>Partly simulated.</b> The drives marked below "
			    "are models, not hardware.</p>\n");
}

void write_heading(FILE *out, const struct report *report, const bool *is_on_page)
{
	enum verdict verdict = report_verdict(report);

	markup(out,
	       "<header><h1>NVMe shutdown and power loss: %s</h1>\n"
	       "<p class=\"banner %s\"><strong>%s</strong><span>%s</span></p>\n",
	       slot_run(report->slots)->campaign, verdict_name(verdict),
	       capital_verdict(verdict).text, report_phrase(report).text);
	write_distinct_findings(out, report, is_on_page);
	write_notices(out, report);
	if (report->slot_count > MAX_SLOT_COLUMNS)
		write_overview(out, report);
	for (size_t first = 0; first < report->slot_count; first += MAX_SLOT_COLUMNS)
		write_facts(out, report, first);
	markup(out, "</header>\n");
}
