#include "harness/shell/answers.h"

#include <ctype.h>
#include <inttypes.h>

#include "harness/mi/bodies.h"
#include "harness/mi/fru.h"
#include "harness/pages/namespace.h"
#include "harness/pages/namespace_status.h"
#include "harness/pages/ocp_log.h"
#include "harness/pages/operation_logs.h"
#include "harness/spec/mi.h"
#include "reports/page_views.h"
#include "reports/words.h"

#define DUMP_ROW_BYTES 16
#define MOST_DUMPED_BYTES 4096
#define MOST_LISTED_CONTROLLERS 32
#define ZERO_CELSIUS_KELVIN 273

/* Each prints nothing, and is false, unless the bytes make sense as its page. */
typedef bool page_printer(struct page_view view, const struct answer_data *answer);

static void row(struct page_view view, const char *label, struct phrase value)
{
	view_text(view, NULL, label, value.text);
}

static bool print_identify(struct page_view view, const struct answer_data *answer)
{
	struct identify identify;
	struct problem ignored;

	if (identify_decode(answer->bytes, &identify, &ignored) < 0)
		return false;
	view_identify(view, &identify);
	return true;
}

static bool print_namespace(struct page_view view, const struct answer_data *answer)
{
	struct namespace_format format;
	struct problem ignored;

	if (namespace_decode(answer->bytes, 1, &format, &ignored) < 0)
		return false;
	row(view, "Blocks", phrase("%" PRIu64, format.blocks));
	row(view, "Bytes in a block",
	    phrase("%u, and %u of metadata", format.block_bytes, format.metadata_bytes));
	row(view, "Write protected", phrase(format.write_protected ? "yes" : "no"));
	return true;
}

static bool print_namespace_status(struct page_view view, const struct answer_data *answer)
{
	static const char *const impacts[] = { [IOI_UNREPORTED] = "not reported",
					       [IOI_RESERVED] = "a reserved value",
					       [IOI_NORMAL] = "not degraded",
					       [IOI_DEGRADED] = "degraded" };
	struct namespace_status status;

	if (!namespace_status_decode(answer->bytes, &status))
		return false;
	view_text(view, NULL, "Namespace ready", status.ready ? "yes" : "no");
	view_text(view, NULL, "I/O", impacts[status.impact]);
	return true;
}

static bool print_smart(struct page_view view, const struct answer_data *answer)
{
	struct problem ignored;
	struct smart smart;

	if (smart_decode(answer->bytes, &smart, &ignored) < 0)
		return false;
	view_smart(view, &smart);
	return true;
}

static bool print_firmware_log(struct page_view view, const struct answer_data *answer)
{
	struct firmware_log log;

	if (!firmware_log_decode(answer->bytes, &log))
		return false;
	row(view, "Active slot", phrase("%d", log.active_slot));
	if (log.next_slot)
		row(view, "Slot after a reset", phrase("%d", log.next_slot));
	for (int slot = 1; slot <= FIRMWARE_LOG_SLOTS; slot++) {
		if (*log.slots[slot].text)
			view_text(view, NULL, phrase("Slot %d", slot).text, log.slots[slot].text);
	}
	return true;
}

static bool print_self_test_log(struct page_view view, const struct answer_data *answer)
{
	struct self_test_log log;

	if (!self_test_log_decode(answer->bytes, &log))
		return false;
	row(view, "Self-test in progress",
	    log.running ? phrase("code %Xh", log.running) : phrase("none"));
	for (int i = 0; i < SELF_TEST_LOG_RESULTS; i++) {
		const struct self_test_entry *entry = &log.entries[i];

		if (entry->used)
			row(view, phrase("Entry %d", i + 1).text,
			    phrase("code %Xh, result %Xh, at %" PRIu64 " power-on hours",
				   entry->code, entry->result, entry->power_on_hours));
	}
	return true;
}

static bool print_sanitize_log(struct page_view view, const struct answer_data *answer)
{
	static const char *const states[] = {
		[SANITIZE_NEVER] = "never sanitized",
		[SANITIZE_DONE] = "completed",
		[SANITIZE_RUNNING] = "in progress",
		[SANITIZE_FAILED] = "failed",
		[SANITIZE_DONE_DEALLOCATED] = "completed, with deallocation",
	};
	struct sanitize_log log;

	if (!sanitize_log_decode(answer->bytes, &log) || log.state >= COUNT_OF(states))
		return false;
	view_text(view, NULL, "Sanitize", states[log.state]);
	row(view, "Progress", phrase("%u of 65536", log.progress));
	row(view, "Started with CDW10", phrase("%08Xh", log.cdw10));
	return true;
}

static bool print_event_log(struct page_view view, const struct answer_data *answer)
{
	struct unsafe_shutdowns log;
	struct problem problem;
	bool is_whole = event_log_unsafe_shutdowns(answer->bytes, &log, &problem) == 0;

	if (is_whole)
		view_event_log(view, &log);
	free(log.events);
	if (is_whole || event_log_header_decode(answer->bytes, &log.header, &problem) < 0 ||
	    log.header.bytes <= answer->bytes.length)
		return is_whole;
	row(view, "Events in the log", phrase("%u", log.header.events));
	row(view, "Bytes in the log",
	    phrase("%" PRIu64 "; give at least as many `bytes` to see its events",
		   log.header.bytes));
	return true;
}

static bool print_ocp_log(struct page_view view, const struct answer_data *answer)
{
	struct ocp_smart smart;
	struct problem ignored;

	if (ocp_smart_decode(answer->bytes, &smart, &ignored) < 0)
		return false;
	for (int i = 0; i < OCP_COUNTER_COUNT; i++)
		view_text(view, NULL, phrase("%s ", ocp_counter_name(i)).text,
			  u128_text(smart.counters[i]).text);
	row(view, "Capacitor Health",
	    smart.capacitor_health == OCP_NO_CAPACITORS ? phrase("no capacitors")
							: phrase("%u%%", smart.capacitor_health));
	return true;
}

static bool print_controller_list(struct page_view view, const struct answer_data *answer)
{
	uint16_t ids[MOST_LISTED_CONTROLLERS + 1];
	size_t count;

	if (!mi_controller_list_decode(answer->bytes, ids, COUNT_OF(ids), &count) ||
	    count > MOST_LISTED_CONTROLLERS)
		return false;
	for (size_t i = 0; i < count; i++)
		row(view, "Controller ID", phrase("%u", ids[i]));
	return count > 0;
}

static bool print_structure(struct page_view view, const struct answer_data *answer)
{
	struct mi_subsystem subsystem;

	if (answer->word0 == MI_NMD0_CONTROLLER_LIST)
		return print_controller_list(view, answer);
	if (answer->word0 != MI_NMD0_SUBSYSTEM_INFORMATION ||
	    !mi_subsystem_decode(answer->bytes, &subsystem))
		return false;
	row(view, "NVMe-MI version", phrase("%u.%u", subsystem.major, subsystem.minor));
	row(view, "Ports", phrase("%d", subsystem.ports));
	return true;
}

static bool print_subsystem_health(struct page_view view, const struct answer_data *answer)
{
	struct nvme_mi_nvm_ss_health_status health;

	if (answer->bytes.length < sizeof(health))
		return false;
	memcpy(&health, answer->bytes.data, sizeof(health));
	row(view, "Subsystem status",
	    phrase("%02Xh (drive %sfunctional, reset %srequired)", health.nss,
		   bits_of(health.nss, 5, 5) ? "" : "not ",
		   bits_of(health.nss, 4, 4) ? "not " : ""));
	row(view, "SMART warnings", phrase("%02Xh, in which a clear bit warns", health.sw));
	row(view, "Composite temperature", phrase("%02Xh", health.ctemp));
	row(view, "Drive life used", phrase("%u%%", health.pdlu));
	row(view, "Composite status", phrase("%04Xh", le16toh(health.ccs)));
	return true;
}

static bool print_controller_health(struct page_view view, const struct answer_data *answer)
{
	if (answer->bytes.length % MI_HEALTH_ENTRY_BYTES)
		return false;
	for (size_t at = 0; at < answer->bytes.length; at += MI_HEALTH_ENTRY_BYTES) {
		struct mi_controller_health health =
			mi_controller_health_of(answer->bytes.data + at);

		row(view, phrase("Controller ID %u", health.controller_id).text,
		    phrase("RDY=%d CFS=%d SHST=%u%ub NSSRO=%d, %d °C, %u%% used, critical warning "
			   "%02Xh",
			   health.ready, health.fatal, bits_of(health.shutdown_status, 1, 1),
			   bits_of(health.shutdown_status, 0, 0), health.subsystem_reset_occurred,
			   health.kelvin - ZERO_CELSIUS_KELVIN, health.percent_used,
			   health.critical_warnings));
	}
	return true;
}

static bool print_vpd(struct page_view view, const struct answer_data *answer)
{
	static const char *const labels[FRU_FIELD_COUNT] = {
		[FRU_MANUFACTURER] = "Manufacturer",
		[FRU_PRODUCT_NAME] = "Product",
		[FRU_MODEL] = "Model",
		[FRU_VERSION] = "Version",
		[FRU_SERIAL] = "Serial number",
		[FRU_ASSET_TAG] = "Asset tag",
		[FRU_FILE_ID] = "FRU file ID",
	};
	struct problem ignored;
	struct fru fru;

	if (answer->word0 || fru_parse(answer->bytes, &fru, &ignored) < 0 || !fru.has_product)
		return false;
	for (int field = 0; field < FRU_FIELD_COUNT; field++) {
		if (*fru.fields[field])
			view_text(view, NULL, labels[field], fru.fields[field]);
	}
	for (size_t i = 0; i < fru.record_count; i++)
		row(view, "Multirecord",
		    phrase("type %02Xh, %zu bytes", fru.records[i].type,
			   fru.records[i].data.length));
	return true;
}

/* Most features have no data, and their buffer comes back as the zeros that it held. */
static bool print_no_feature_data(struct page_view view, const struct answer_data *answer)
{
	(void)view;
	for (size_t i = 0; i < answer->bytes.length; i++) {
		if (answer->bytes.data[i])
			return false;
	}
	return true;
}

#define ANY_SELECTOR (-1)
#define IDENTIFY(cns) COMMAND_TYPE_ADMIN, nvme_admin_identify, cns
#define LOG(id) COMMAND_TYPE_ADMIN, nvme_admin_get_log_page, id
#define MI(opcode) COMMAND_TYPE_MI, opcode, ANY_SELECTOR

static const struct {
	enum command_type type;
	uint8_t opcode;
	/* The low byte of CDW10. */
	int selector;
	page_printer *print;
} printers[] = {
	{ IDENTIFY(NVME_IDENTIFY_CNS_CTRL), print_identify },
	{ IDENTIFY(NVME_IDENTIFY_CNS_NS), print_namespace },
	{ IDENTIFY(CNS_NAMESPACE_STATUS), print_namespace_status },
	{ LOG(NVME_LOG_LID_SMART), print_smart },
	{ LOG(NVME_LOG_LID_FW_SLOT), print_firmware_log },
	{ LOG(NVME_LOG_LID_DEVICE_SELF_TEST), print_self_test_log },
	{ LOG(NVME_LOG_LID_SANITIZE), print_sanitize_log },
	{ LOG(NVME_LOG_LID_PERSISTENT_EVENT), print_event_log },
	{ LOG(OCP_SMART_LOG), print_ocp_log },
	{ COMMAND_TYPE_ADMIN, nvme_admin_get_features, ANY_SELECTOR, print_no_feature_data },
	{ MI(MI_OPCODE_READ_STRUCTURE), print_structure },
	{ MI(MI_OPCODE_SUBSYSTEM_HEALTH), print_subsystem_health },
	{ MI(MI_OPCODE_CONTROLLER_HEALTH), print_controller_health },
	{ MI(MI_OPCODE_VPD_READ), print_vpd },
};

static void dump_row(FILE *out, uint64_t offset, const uint8_t *bytes, size_t count)
{
	fprintf(out, "%04" PRIx64 ":", offset);
	for (size_t i = 0; i < count; i++)
		fprintf(out, " %02x", bytes[i]);
	fprintf(out, "%*s", 3 * (int)(DUMP_ROW_BYTES - count) + 2, "");
	for (size_t i = 0; i < count; i++)
		fputc(isascii(bytes[i]) && isgraph(bytes[i]) ? bytes[i] : '.', out);
	fputc('\n', out);
}

/* As with hexdump, a star stands for rows that repeat the one above. */
static void dump(FILE *out, uint64_t offset, struct bytes bytes)
{
	size_t shown = bytes.length < MOST_DUMPED_BYTES ? bytes.length : MOST_DUMPED_BYTES;
	bool is_repeating = false;

	for (size_t at = 0; at < shown; at += DUMP_ROW_BYTES) {
		const uint8_t *data = bytes.data + at;
		bool is_last = shown - at <= DUMP_ROW_BYTES;
		bool repeats =
			at && !is_last && memcmp(data, data - DUMP_ROW_BYTES, DUMP_ROW_BYTES) == 0;

		if (!repeats)
			dump_row(out, offset + at, data, is_last ? shown - at : DUMP_ROW_BYTES);
		else if (!is_repeating)
			fputs("*\n", out);
		is_repeating = repeats;
	}
	if (shown < bytes.length)
		fprintf(out, "The timeline has %zu more bytes.\n", bytes.length - shown);
}

void answer_print(FILE *out, const struct answer_data *answer)
{
	for (size_t i = 0; i < COUNT_OF(printers) && answer->bytes.length && !answer->offset; i++) {
		if (printers[i].type == answer->type && printers[i].opcode == answer->opcode &&
		    (printers[i].selector == ANY_SELECTOR ||
		     printers[i].selector == (int)bits_of(answer->word0, 7, 0)) &&
		    printers[i].print((struct page_view){ NULL, out }, answer))
			return;
	}
	dump(out, answer->offset, answer->bytes);
}

void answer_print_fru(FILE *out, struct bytes image)
{
	answer_print(out, &(struct answer_data){ .type = COMMAND_TYPE_MI,
						 .opcode = MI_OPCODE_VPD_READ,
						 .bytes = image });
}
