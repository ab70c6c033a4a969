#include "harness/nvme/health.h"

#include <nvme/types.h>

#include "harness/nvme/commands.h"
#include "harness/nvme/dma_map.h"
#include "harness/nvme/log_memory.h"
#include "harness/pages/ocp_log.h"
#include "harness/pages/smart.h"
#include "harness/util/memory.h"
#include "harness/util/retry.h"

#define KEPT_INFORMATION_BYTES 32
/* A Power-on or Reset event with descriptors for 32 controllers. */
#define KEPT_RESET_BYTES (RESET_EVENT_DESCRIPTORS_AT + 32 * RESET_DESCRIPTOR_BYTES)
#define ERROR_ENTRY_BYTES sizeof(struct nvme_error_log_page)

#define HEALTH_OF(pointer, member) \
	((struct health *)((char *)(pointer)-offsetof(struct health, member)))

struct health {
	struct identify identify;
	bool ocp;
	bool has_read_ocp_log;
	struct clock_port *clock;
	struct waiter *waiter;
	struct event_sink *sink;

	struct log_source source;
	struct log_observer observer;
	struct log_buffer buffer;
	struct log_memory *memory;

	/* The drive has refused a log of another length than whole pages, and served it so. */
	bool wants_whole_pages;
	uint8_t pages[MAX_TRANSFER_BYTES];
	bool excused;
	struct retry smart_retries[TIMELINE_MAX_CONTROLLERS];
	struct retry log_retry;
	/* Number of Error Information Log Entries, as each controller last gave it. */
	u128 error_entries[TIMELINE_MAX_CONTROLLERS];
	/* The controller that was left with a reporting context, or NULL, and the header it gave.
	 */
	struct controller *context_holder;
	uint8_t context_opened[EVENT_LOG_HEADER_BYTES];
	uint8_t context_reread[EVENT_LOG_HEADER_BYTES];

	/* Of the latest reading. */
	bool smart_was_silent;
	struct controller *controller;
	bool fell_silent;
	struct span when;
	uint8_t smart_page[SMART_BYTES];
	uint8_t ocp_page[OCP_SMART_BYTES];
	struct bytes smart;
	struct problem smart_problem;
	struct bytes log;
};

static int64_t now(const struct health *health)
{
	return health->clock->now(health->clock);
}

static void record(const struct health *health, struct event *event)
{
	event->controller = controller_index(health->controller);
	event->when = health->when;
	health->sink->put(health->sink, event);
}

/* One command without an answer is enough: the rest of the reading does not wait again. */
static int ask_once(struct health *health, struct command command, void *data, bool needs_media)
{
	struct controller *controller = health->controller;
	int status = STATUS_NO_ANSWER;

	if (!health->fell_silent && !needs_media)
		status = controller_run(controller, &command, data, NULL);
	if (!health->fell_silent && (needs_media || status_is_not_ready(status)))
		status = controller_run_until_ready(
			controller, &command, data,
			controller_media_timeout_ns(controller, &health->identify));
	health->fell_silent = status == STATUS_NO_ANSWER;
	return status;
}

static int ask_in_whole_pages(struct health *health, struct command command, void *data,
			      bool needs_media)
{
	uint32_t bytes = command.read_bytes;
	uint32_t pages = (bytes + SMALL_TRANSFER_BYTES - 1) / SMALL_TRANSFER_BYTES;
	int status = ask_once(health, command_with_log_bytes(command, pages * SMALL_TRANSFER_BYTES),
			      health->pages, needs_media);

	if (status == NVME_SC_SUCCESS)
		memcpy(data, health->pages, bytes);
	return status;
}

/* Get Log Page may ask for more than a log holds, and some drives take only whole pages. */
static int ask(struct health *health, struct command command, void *data, bool needs_media)
{
	int status;

	if (health->wants_whole_pages)
		return ask_in_whole_pages(health, command, data, needs_media);
	status = ask_once(health, command, data, needs_media);
	if (status != NVME_SC_INVALID_FIELD || command.read_bytes >= SMALL_TRANSFER_BYTES)
		return status;
	status = ask_in_whole_pages(health, command, data, needs_media);
	health->wants_whole_pages = status == NVME_SC_SUCCESS;
	return status;
}

static void note_outcome(struct health *health, struct retry *retry, bool worked, const char *cause)
{
	if (worked)
		retry_note_success(retry);
	else if (!health->excused)
		retry_note_failure(retry, cause);
}

static int get_log_page(struct log_source *source, uint8_t action, uint64_t offset, void *data,
			uint32_t bytes)
{
	struct health *health = HEALTH_OF(source, source);
	struct command command = command_get_event_log(action, offset, bytes);

	/* The release is queued all the same, for a drive that is only slow. */
	if (health->fell_silent && action == NVME_PEVENT_LOG_RELEASE_CTX)
		controller_submit(health->controller, &command);
	return ask(health, command, data, true);
}

static struct bytes first_bytes(struct bytes bytes, size_t most)
{
	return (struct bytes){ bytes.data, bytes.length < most ? bytes.length : most };
}

static void record_new_event(struct log_observer *observer, const struct logged_event *logged)
{
	struct event event = { .kind = EVENT_LOG_ENTRY };
	struct log_entry_event *entry = &event.log_entry;
	struct hardware_error error;

	*entry = (struct log_entry_event){
		.offset = logged->offset,
		.header = first_bytes(logged->whole, EVENT_HEADER_BYTES),
		.revision = logged->revision,
		.controller_id = logged->controller_id,
	};
	if (hardware_error_decode(logged, &error)) {
		entry->code = error.code;
		entry->information_bytes = (uint32_t)error.information.length;
		entry->information = first_bytes(error.information, KEPT_INFORMATION_BYTES);
	} else if (logged->type == NVME_PEL_POWER_ON_RESET_EVENT) {
		entry->data_bytes = (uint32_t)logged->data.length;
		entry->data = first_bytes(logged->data, KEPT_RESET_BYTES);
	}
	record(HEALTH_OF(observer, observer), &event);
}

static void take_turn(struct log_observer *observer)
{
	struct health *health = HEALTH_OF(observer, observer);

	health->waiter->turn(health->waiter, now(health));
}

struct health *health_new(const struct identify *identify, bool ocp, struct clock_port *clock,
			  struct waiter *waiter, struct event_sink *sink)
{
	struct health *health = must_alloc(1, sizeof(*health));

	health->identify = *identify;
	health->ocp = ocp;
	health->clock = clock;
	health->waiter = waiter;
	health->sink = sink;
	health->source = (struct log_source){ .get = get_log_page,
					      .has_offsets = identify->has_log_offsets,
					      .max_log_bytes = identify->event_log_max_bytes };
	health->observer = (struct log_observer){ record_new_event, take_turn };
	health->memory = log_memory_new();
	return health;
}

void health_free(struct health *health)
{
	if (!health)
		return;
	log_memory_free(health->memory);
	free(health->buffer.data);
	free(health);
}

static void read_ocp_counters(struct health *health, struct counters_event *counters)
{
	int status = ask(health, command_get_log(OCP_SMART_LOG, OCP_SMART_BYTES), health->ocp_page,
			 true);
	struct problem not_ocp;
	struct ocp_smart smart;

	if (status != NVME_SC_SUCCESS) {
		counters->ocp_log_status = status == STATUS_NO_ANSWER ? 0 : (uint16_t)status;
		return;
	}
	counters->ocp_log = (struct bytes){ health->ocp_page, OCP_SMART_BYTES };
	if (ocp_smart_decode(counters->ocp_log, &smart, &not_ocp) < 0)
		return;
	counters->has_incomplete_shutdowns = true;
	counters->incomplete_shutdowns = (uint32_t)smart.counters[OCP_INCOMPLETE_SHUTDOWNS];
}

static bool read_smart(struct health *health, struct smart *smart, struct problem *problem)
{
	struct retry *retry = &health->smart_retries[controller_index(health->controller)];
	struct bytes page = { health->smart_page, SMART_BYTES };
	int status;

	if (!retry_is_due(retry)) {
		*problem = retry->cause;
		return false;
	}
	status = ask(health, command_get_log(NVME_LOG_LID_SMART, SMART_BYTES), health->smart_page,
		     false);
	health->smart_was_silent |= health->fell_silent;
	if (status != NVME_SC_SUCCESS)
		status_explain(problem, "Get Log Page 02h", status);
	else if (smart_decode(page, smart, problem) == 0)
		health->smart = page;
	note_outcome(health, retry, health->smart.length, problem->text);
	return health->smart.length;
}

static void copy_usage(struct counters_event *counters, const struct smart *smart)
{
	counters->has_usage = counters->valid;
	counters->critical_warning = smart->critical_warning;
	counters->usage[USAGE_UNITS_READ] = smart->units_read;
	counters->usage[USAGE_UNITS_WRITTEN] = smart->units_written;
	counters->usage[USAGE_HOST_READS] = smart->host_reads;
	counters->usage[USAGE_HOST_WRITES] = smart->host_writes;
	counters->usage[USAGE_BUSY_MINUTES] = smart->busy_minutes;
	counters->usage[USAGE_POWER_ON_HOURS] = smart->power_on_hours;
	counters->usage[USAGE_MEDIA_ERRORS] = smart->media_errors;
	counters->usage[USAGE_ERROR_ENTRIES] = smart->error_entries;
}

/* The newest entry of the Error Information log is worth a command only when there is a new one. */
static void read_error_count(struct health *health, struct counters_event *counters)
{
	u128 *known = &health->error_entries[controller_index(health->controller)];
	uint8_t entry[ERROR_ENTRY_BYTES];

	if (!counters->valid || counters->usage[USAGE_ERROR_ENTRIES] == *known)
		return;
	if (ask(health, command_get_log(NVME_LOG_LID_ERROR, sizeof(entry)), entry, false) == 0)
		counters->error_count = get_le64(entry);
	*known = counters->usage[USAGE_ERROR_ENTRIES];
}

static struct counters_event read_counters(struct health *health)
{
	struct event event = { .kind = EVENT_COUNTERS };
	struct smart smart = { 0 };

	health->when.first_ns = now(health);
	health->smart = (struct bytes){ 0 };
	health->smart_problem.text[0] = '\0';
	event.counters.valid = read_smart(health, &smart, &health->smart_problem);
	event.counters.problem = health->smart_problem.text;
	event.counters.power_cycles = smart.power_cycles;
	event.counters.unsafe_shutdowns = smart.unsafe_shutdowns;
	copy_usage(&event.counters, &smart);
	read_error_count(health, &event.counters);
	/* Only that log shows an undeclared OCP drive, which may set RDY before its media is up. */
	if (health->ocp ||
	    (!health->has_read_ocp_log && NVME_CAP_CRMS(controller_cap(health->controller))))
		read_ocp_counters(health, &event.counters);
	health->has_read_ocp_log = true;
	health->when.last_ns = now(health);
	record(health, &event);
	return event.counters;
}

static void read_log(struct health *health)
{
	struct event event = { .kind = EVENT_LOG };
	struct problem problem = { "the drive did not answer" };
	enum log_state state = LOG_UNREADABLE;
	bool was_held = health->context_holder == health->controller;
	bool has_context;

	health->when.first_ns = now(health);
	health->context_holder = NULL;
	has_context = was_held && get_log_page(&health->source, NVME_PEVENT_LOG_READ, 0,
					       health->context_reread, EVENT_LOG_HEADER_BYTES) == 0;
	health->source.max_transfer_bytes = controller_max_transfer_bytes(health->controller);
	health->buffer.length = 0;
	if (!health->fell_silent) {
		state = log_fetch(&health->source, &health->buffer, &problem);
		note_outcome(health, &health->log_retry, state != LOG_UNREADABLE, problem.text);
	}
	health->when.last_ns = now(health);
	health->log = (struct bytes){ health->buffer.data, health->buffer.length };

	if (state == LOG_READ)
		log_memory_compare(health->memory, &health->buffer, &health->observer, &event.log,
				   &problem);
	else
		event.log =
			(struct log_event){ .state = state,
					    .baseline = !log_memory_has_baseline(health->memory),
					    .problem = problem.text };
	event.log.header = first_bytes(health->log, EVENT_LOG_HEADER_BYTES);
	if (was_held)
		event.log.context_opened =
			(struct bytes){ health->context_opened, EVENT_LOG_HEADER_BYTES };
	if (has_context)
		event.log.context_reread =
			(struct bytes){ health->context_reread, EVENT_LOG_HEADER_BYTES };
	record(health, &event);
}

/* The first controller's page stays the one that a finding keeps. */
static void read_other_counters(struct health *health, struct controller *const *others)
{
	struct controller *first = health->controller;
	uint8_t page[SMART_BYTES];

	memcpy(page, health->smart_page, sizeof(page));
	for (; *others; others++) {
		health->controller = *others;
		read_counters(health);
		health->fell_silent = false;
	}
	memcpy(health->smart_page, page, sizeof(page));
	health->smart = (struct bytes){ health->smart_page, SMART_BYTES };
	health->controller = first;
}

struct counters_event health_read_each(struct health *health, struct controller *const *controllers)
{
	struct counters_event counters;

	health->controller = controllers[0];
	health->fell_silent = health->smart_was_silent = false;
	counters = read_counters(health);
	if (counters.valid && !health->fell_silent) {
		read_other_counters(health, controllers + 1);
		counters.problem = "";
	}
	if (health->identify.has_event_log && retry_is_due(&health->log_retry))
		read_log(health);
	return counters;
}

struct counters_event health_read(struct health *health, struct controller *controller)
{
	return health_read_each(health, (struct controller *[]){ controller, NULL });
}

bool health_open_context(struct health *health)
{
	if (!health->identify.has_event_log || health->source.last_bytes == 0)
		return false;
	/* The next reading has to release it first. */
	health->source.last_bytes = 0;
	if (get_log_page(&health->source, NVME_PEVENT_LOG_EST_CTX_AND_READ, 0,
			 health->context_opened, EVENT_LOG_HEADER_BYTES) != 0)
		return false;
	health->context_holder = health->controller;
	return true;
}

bool health_met_silence(const struct health *health)
{
	return health->smart_was_silent;
}

void health_excuse_failures(struct health *health, bool excused)
{
	health->excused = excused;
}

static void record_page(const struct health *health, enum page_kind kind, struct bytes bytes)
{
	struct event event = { .kind = EVENT_PAGE, .page = { kind, bytes } };

	if (bytes.length)
		record(health, &event);
}

void health_record_pages(const struct health *health)
{
	record_page(health, PAGE_SMART, health->smart);
	record_page(health, PAGE_EVENT_LOG, health->log);
}
