#include "harness/nvme/health.h"

#include <nvme/types.h>

#include "harness/nvme/commands.h"
#include "harness/nvme/log_memory.h"
#include "harness/pages/smart.h"
#include "harness/util/memory.h"

#define KEPT_INFORMATION_BYTES 32

#define HEALTH_OF(pointer, member) \
	((struct health *)((char *)(pointer)-offsetof(struct health, member)))

struct health {
	struct identify identify;
	bool ocp;
	struct clock_port *clock;
	struct waiter *waiter;
	struct event_sink *sink;

	struct log_source source;
	struct log_observer observer;
	struct log_buffer buffer;
	struct log_memory *memory;

	/* Of the latest reading. */
	struct controller *controller;
	bool fell_silent;
	struct span when;
	uint8_t smart_page[SMART_BYTES];
	struct bytes smart;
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
static int ask(struct health *health, struct command command, void *data, bool needs_media)
{
	struct controller *controller = health->controller;
	int status = STATUS_NO_ANSWER;

	if (!health->fell_silent && !needs_media)
		status = controller_run(controller, &command, data, NULL);
	if (!health->fell_silent && (needs_media || status_is_not_ready(status)))
		status = controller_run_patiently(
			controller, &command, data,
			controller_media_patience_ns(controller, &health->identify));
	health->fell_silent = status == STATUS_NO_ANSWER;
	return status;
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

static void record_new_event(struct log_observer *observer, const struct logged_event *logged)
{
	struct event event = { .kind = EVENT_LOG_ENTRY };
	struct hardware_error error;

	if (!hardware_error_decode(logged, &error))
		return;
	event.log_entry = (struct log_entry_event){
		.offset = logged->offset,
		.revision = logged->revision,
		.controller_id = logged->controller_id,
		.code = error.code,
		.information_bytes = (uint32_t)error.information.length,
		.information = { error.information.data, min_i64((int64_t)error.information.length,
								 KEPT_INFORMATION_BYTES) },
	};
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
	uint8_t page[OCP_SMART_BYTES];
	struct problem not_ocp;
	struct ocp_smart smart;

	if (ask(health, command_get_log(OCP_SMART_LOG, sizeof(page)), page, true) != 0 ||
	    ocp_smart_decode((struct bytes){ page, sizeof(page) }, &smart, &not_ocp) < 0)
		return;
	counters->has_incomplete_shutdowns = true;
	counters->incomplete_shutdowns = smart.incomplete_shutdowns;
}

static struct counters_event read_counters(struct health *health)
{
	struct bytes page = { health->smart_page, SMART_BYTES };
	struct event event = { .kind = EVENT_COUNTERS };
	struct problem problem;
	struct smart smart;

	health->when.first_ns = now(health);
	health->smart = (struct bytes){ 0 };
	if (ask(health, command_get_log(NVME_LOG_LID_SMART, SMART_BYTES), health->smart_page,
		false) == NVME_SC_SUCCESS &&
	    smart_decode(page, &smart, &problem) == 0) {
		health->smart = page;
		event.counters =
			(struct counters_event){ .valid = true,
						 .power_cycles = smart.power_cycles,
						 .unsafe_shutdowns = smart.unsafe_shutdowns };
	}
	if (health->ocp)
		read_ocp_counters(health, &event.counters);
	health->when.last_ns = now(health);
	record(health, &event);
	return event.counters;
}

static void read_log(struct health *health)
{
	struct event event = { .kind = EVENT_LOG };
	struct problem problem = { "the drive did not answer" };
	enum log_state state = LOG_UNREADABLE;

	health->when.first_ns = now(health);
	health->source.max_transfer_bytes = controller_max_transfer_bytes(health->controller);
	health->buffer.length = 0;
	if (!health->fell_silent)
		state = log_fetch(&health->source, &health->buffer, &problem);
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
	record(health, &event);
}

struct counters_event health_read(struct health *health, struct controller *controller)
{
	struct counters_event counters;

	health->controller = controller;
	health->fell_silent = false;
	counters = read_counters(health);
	if (health->identify.has_event_log)
		read_log(health);
	return counters;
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
