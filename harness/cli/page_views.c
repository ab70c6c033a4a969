#include "harness/cli/page_views.h"

#include <inttypes.h>

#include "harness/util/span.h"
#include "harness/util/text.h"
#include "reports/json_build.h"

#define LABEL "%-26s"

void view_text(struct json_object *json, const char *key, const char *label, const char *text)
{
	if (json)
		put_text(json, key, text);
	else
		printf(LABEL "%s\n", label, text);
}

static void view_number(struct json_object *json, const char *key, const char *label,
			uint64_t number)
{
	if (json)
		put_count(json, key, number);
	else
		printf(LABEL "%" PRIu64 "\n", label, number);
}

static void view_code(struct json_object *json, const char *key, const char *label, int digits,
		      unsigned code)
{
	if (json)
		put_count(json, key, code);
	else
		printf(LABEL "%0*Xh\n", label, digits, code);
}

static void view_flag(struct json_object *json, const char *key, const char *label, bool flag)
{
	if (json)
		put_flag(json, key, flag);
	else
		view_text(NULL, key, label, flag ? "yes" : "no");
}

static void view_latency(struct json_object *json, const char *key, const char *label,
			 uint32_t latency_us)
{
	if (json)
		put_count(json, key, latency_us);
	else
		view_text(NULL, key, label,
			  latency_us ? duration_text(latency_us * NS_PER_US).text : "not reported");
}

/* In JSON, 0 is a time that is not reported and null a reserved one. */
static void view_scaled_time(struct json_object *json, const char *key, const char *label,
			     struct scaled_time time)
{
	int64_t time_ns = scaled_time_ns(time);

	if (json && scaled_time_is_reserved(time))
		json_object_object_add(json, key, NULL);
	else if (json)
		put_integer(json, key, time_ns / NS_PER_US);
	else if (scaled_time_is_reserved(time))
		printf(", %s reserved (%u, scale %Xh)", label, time.value, time.scale);
	else if (time_ns)
		printf(", %s %s", label, duration_text(time_ns).text);
}

static void view_power_states(struct json_object *json, const struct identify *identify)
{
	struct json_object *states = json ? put_array(json, "power_states") : NULL;

	for (int i = 0; i < identify->power_state_count; i++) {
		const struct power_state *state = &identify->power_states[i];
		struct json_object *entry = json ? put_object(states, NULL) : NULL;

		if (json)
			put_flag(entry, "operational", !state->non_operational);
		else
			printf("Power state %-14d%soperational", i,
			       state->non_operational ? "non-" : "");
		view_scaled_time(entry, "epfvt_us", "EPF vault", state->epf_vault);
		view_scaled_time(entry, "epfrt_us", "EPF recovery", state->epf_recovery);
		view_scaled_time(entry, "fqvt_us", "FQ vault", state->fq_vault);
		if (!json)
			putchar('\n');
	}
}

void view_identify(struct json_object *json, const struct identify *identify)
{
	char version[32] = "not reported";

	if (identify->version)
		snprintf(version, sizeof(version), "%u.%u.%u", bits_of(identify->version, 31, 16),
			 bits_of(identify->version, 15, 8), bits_of(identify->version, 7, 0));
	view_text(json, "model", "Model", identify->model);
	view_text(json, "serial", "Serial number", identify->serial);
	view_text(json, "firmware", "Firmware", identify->firmware);
	view_text(json, "version", "NVMe version", version);
	view_code(json, "vendor_id", "PCI vendor", 4, identify->vendor_id);
	view_number(json, "controller_id", "Controller ID", identify->controller_id);
	view_flag(json, "multiple_controllers", "Several controllers",
		  identify->multiple_controllers);
	view_number(json, "namespaces", "Namespaces", identify->namespaces);
	view_number(json, "mdts", "MDTS", identify->mdts);
	view_latency(json, "rtd3e_us", "RTD3 entry latency", identify->rtd3e_us);
	view_latency(json, "rtd3r_us", "RTD3 resume latency", identify->rtd3r_us);
	view_latency(json, "nssl_us", "Subsystem shutdown time", identify->nssl_us);
	view_flag(json, "write_cache", "Volatile write cache", identify->has_write_cache);
	view_number(json, "atomic_blocks", "Atomic blocks at a cut", identify->atomic_blocks);
	view_flag(json, "has_event_log", "Persistent Event Log", identify->has_event_log);
	view_number(json, "event_log_max_bytes", "Event log room in bytes",
		    identify->event_log_max_bytes);
	view_flag(json, "smbus_endpoint", "SMBus endpoint", identify->has_smbus_endpoint);
	view_flag(json, "epf", "Emergency Power Fail", identify->has_epf);
	view_flag(json, "fq", "Forced Quiescence", identify->has_fq);
	view_power_states(json, identify);
}

void view_smart(struct json_object *json, const struct smart *smart)
{
	view_text(json, "power_cycles", "Power cycles", u128_text(smart->power_cycles).text);
	view_text(json, "unsafe_shutdowns", "Unsafe shutdowns",
		  u128_text(smart->unsafe_shutdowns).text);
	view_text(json, "power_on_hours", "Power-on hours", u128_text(smart->power_on_hours).text);
	view_text(json, "media_errors", "Media errors", u128_text(smart->media_errors).text);
	view_code(json, "critical_warning", "Critical warning", 2, smart->critical_warning);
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

void view_event_log(struct json_object *json, const struct unsafe_shutdowns *log)
{
	struct json_object *list;

	view_number(json, "event_count", "Events in the log", log->header.events);
	view_number(json, "bytes", "Bytes in the log", log->header.bytes);
	view_number(json, "revision", "Log revision", log->header.revision);
	view_number(json, "generation", "Generation number", log->header.generation);
	list = json ? put_array(json, "unsafe_shutdowns") : NULL;
	if (!json)
		view_number(NULL, NULL, "Unsafe shutdown events", log->count);
	for (size_t i = 0; i < log->count; i++) {
		const struct unsafe_shutdown *shutdown = &log->events[i];

		if (json)
			put_shutdown(put_object(list, NULL), shutdown);
		else
			printf("  number %s: %s (controller %u, byte %" PRIu32 ")\n",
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
