#include "reports/page_views.h"

#include <inttypes.h>

#include "harness/util/span.h"
#include "harness/util/text.h"
#include "reports/json_build.h"

#define LABEL "%-26s"

void view_text(struct page_view view, const char *key, const char *label, const char *text)
{
	if (view.json)
		put_text(view.json, key, text);
	else
		fprintf(view.out, LABEL "%s\n", label, text);
}

static void view_number(struct page_view view, const char *key, const char *label, uint64_t number)
{
	if (view.json)
		put_count(view.json, key, number);
	else
		fprintf(view.out, LABEL "%" PRIu64 "\n", label, number);
}

static void view_code(struct page_view view, const char *key, const char *label, int digits,
		      unsigned code)
{
	if (view.json)
		put_count(view.json, key, code);
	else
		fprintf(view.out, LABEL "%0*Xh\n", label, digits, code);
}

static void view_flag(struct page_view view, const char *key, const char *label, bool flag)
{
	if (view.json)
		put_flag(view.json, key, flag);
	else
		view_text(view, key, label, flag ? "yes" : "no");
}

static void view_latency(struct page_view view, const char *key, const char *label,
			 uint32_t latency_us)
{
	if (view.json)
		put_count(view.json, key, latency_us);
	else
		view_text(view, key, label,
			  latency_us ? duration_text(latency_us * NS_PER_US).text : "not reported");
}

/* In JSON, 0 is a time that is not reported and null a reserved one. */
static void view_scaled_time(struct page_view view, const char *key, const char *label,
			     struct scaled_time time)
{
	int64_t time_ns = scaled_time_ns(time);

	if (view.json && scaled_time_is_reserved(time))
		json_object_object_add(view.json, key, NULL);
	else if (view.json)
		put_integer(view.json, key, time_ns / NS_PER_US);
	else if (scaled_time_is_reserved(time))
		fprintf(view.out, ", %s reserved (%u, scale %Xh)", label, time.value, time.scale);
	else if (time_ns)
		fprintf(view.out, ", %s %s", label, duration_text(time_ns).text);
}

static void view_power_states(struct page_view view, const struct identify *identify)
{
	struct json_object *states = view.json ? put_array(view.json, "power_states") : NULL;

	for (int i = 0; i < identify->power_state_count; i++) {
		const struct power_state *state = &identify->power_states[i];
		struct page_view of_state = { view.json ? put_object(states, NULL) : NULL,
					      view.out };

		if (view.json)
			put_flag(of_state.json, "operational", !state->non_operational);
		else
			fprintf(view.out, "Power state %-14d%soperational", i,
				state->non_operational ? "non-" : "");
		view_scaled_time(of_state, "epfvt_us", "EPF vault", state->epf_vault);
		view_scaled_time(of_state, "epfrt_us", "EPF recovery", state->epf_recovery);
		view_scaled_time(of_state, "fqvt_us", "FQ vault", state->fq_vault);
		if (!view.json)
			fputc('\n', view.out);
	}
}

void view_identify(struct page_view view, const struct identify *identify)
{
	char version[32] = "not reported";

	if (identify->version)
		snprintf(version, sizeof(version), "%u.%u.%u", bits_of(identify->version, 31, 16),
			 bits_of(identify->version, 15, 8), bits_of(identify->version, 7, 0));
	view_text(view, "model", "Model", identify->model);
	view_text(view, "serial", "Serial number", identify->serial);
	view_text(view, "firmware", "Firmware", identify->firmware);
	view_text(view, "version", "NVMe version", version);
	view_code(view, "vendor_id", "PCI vendor", 4, identify->vendor_id);
	view_number(view, "controller_id", "Controller ID", identify->controller_id);
	view_flag(view, "multiple_controllers", "Several controllers",
		  identify->multiple_controllers);
	view_number(view, "namespaces", "Namespaces", identify->namespaces);
	view_number(view, "mdts", "MDTS", identify->mdts);
	view_latency(view, "rtd3e_us", "RTD3 entry latency", identify->rtd3e_us);
	view_latency(view, "rtd3r_us", "RTD3 resume latency", identify->rtd3r_us);
	view_latency(view, "nssl_us", "Subsystem shutdown time", identify->nssl_us);
	view_flag(view, "write_cache", "Volatile write cache", identify->has_write_cache);
	view_number(view, "atomic_blocks", "Atomic blocks at a cut", identify->atomic_blocks);
	view_flag(view, "has_event_log", "Persistent Event Log", identify->has_event_log);
	view_number(view, "event_log_max_bytes", "Event log room in bytes",
		    identify->event_log_max_bytes);
	view_flag(view, "smbus_endpoint", "SMBus endpoint", identify->has_smbus_endpoint);
	view_flag(view, "epf", "Emergency Power Fail", identify->has_epf);
	view_flag(view, "fq", "Forced Quiescence", identify->has_fq);
	view_power_states(view, identify);
}

void view_smart(struct page_view view, const struct smart *smart)
{
	view_text(view, "power_cycles", "Power cycles", u128_text(smart->power_cycles).text);
	view_text(view, "unsafe_shutdowns", "Unsafe shutdowns",
		  u128_text(smart->unsafe_shutdowns).text);
	view_text(view, "power_on_hours", "Power-on hours", u128_text(smart->power_on_hours).text);
	view_text(view, "media_errors", "Media errors", u128_text(smart->media_errors).text);
	view_code(view, "critical_warning", "Critical warning", 2, smart->critical_warning);
}

static const char *cause_of(const struct unsafe_shutdown *shutdown)
{
	if (!shutdown->has_cause)
		return "cause not recorded";
	return shutdown->out_of_band ? "an out-of-band command had woken the media"
				     : "power was lost before shutdown was complete";
}

static void put_shutdown(struct json_object *entry, const struct unsafe_shutdown *shutdown)
{
	put_text(entry, "count", u128_text(shutdown->count).text);
	if (shutdown->has_cause)
		put_flag(entry, "out_of_band", shutdown->out_of_band);
	else
		json_object_object_add(entry, "out_of_band", NULL);
}

void view_event_log(struct page_view view, const struct unsafe_shutdowns *log)
{
	struct json_object *list;

	view_number(view, "event_count", "Events in the log", log->header.events);
	view_number(view, "bytes", "Bytes in the log", log->header.bytes);
	view_number(view, "revision", "Log revision", log->header.revision);
	view_number(view, "generation", "Generation number", log->header.generation);
	list = view.json ? put_array(view.json, "unsafe_shutdowns") : NULL;
	if (!view.json)
		view_number(view, NULL, "Unsafe shutdown events", log->count);
	for (size_t i = 0; i < log->count; i++) {
		const struct unsafe_shutdown *shutdown = &log->events[i];

		if (view.json)
			put_shutdown(put_object(list, NULL), shutdown);
		else
			fprintf(view.out, "  number %s: %s (controller %u, byte %" PRIu32 ")\n",
				u128_text(shutdown->count).text, cause_of(shutdown),
				shutdown->controller_id, shutdown->offset);
	}
}

void view_finish(struct json_object *json)
{
	if (!json)
		return;
	write_json(stdout, json, 0);
	putchar('\n');
}
