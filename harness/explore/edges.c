#include "harness/explore/edges.h"

#include <nvme/types.h>

/* Stands in until a time has been measured. */
#define UNMEASURED_NS (10 * NS_PER_MS)
#define CLOSE_NS (3 * NS_PER_MS)

const char *edge_name(enum edge edge)
{
	static const char *const names[EDGE_COUNT] = { "shutdown", "media", "wake", "vault" };

	return names[edge];
}

static void add(struct edges *edges, enum edge edge, int64_t took_ns)
{
	edges->samples_ns[edge][edges->counts[edge]++ % EDGE_SAMPLES] = took_ns;
}

void edges_follow(struct edges *edges, const struct event *event)
{
	const struct oob_request_event *request = &event->oob_request;
	const struct oob_response_event *response = &event->oob_response;

	if (event->kind == EVENT_OOB_REQUEST && request->type == OOB_ADMIN &&
	    request->opcode == nvme_admin_get_log_page && !(request->flags & OOB_FLAG_ISH) &&
	    (uint8_t)request->word0 == NVME_LOG_LID_FW_SLOT)
		edges->media_request = request->id;
	if (event->kind == EVENT_OOB_SENT && event->oob_sent.id == edges->media_request)
		edges->media_sent_ns = event->when.last_ns;
	if (event->kind == EVENT_OOB_RESPONSE && response->id == edges->media_request &&
	    response->kind == OOB_FINAL && !response->mi_status && !response->status)
		add(edges, EDGE_MEDIA, max_i64(0, event->when.last_ns - edges->media_sent_ns));
}

void edges_learn(struct edges *edges, const struct case_result *result)
{
	for (size_t i = 0; i < result->measurement_count; i++) {
		const struct measurement *measured = &result->measurements[i];

		if (measured->quantity == QUANTITY_SHUTDOWN)
			add(edges, EDGE_SHUTDOWN, measured->took.last_ns);
		if (measured->quantity == QUANTITY_WAKE)
			add(edges, EDGE_WAKE, measured->took.last_ns);
		if (measured->quantity == QUANTITY_EPF_VAULT ||
		    measured->quantity == QUANTITY_FQ_VAULT)
			add(edges, EDGE_VAULT, measured->took.last_ns);
	}
}

static size_t sample_count(const struct edges *edges, enum edge edge)
{
	return edges->counts[edge] < EDGE_SAMPLES ? edges->counts[edge] : EDGE_SAMPLES;
}

struct span edges_range(const struct edges *edges, enum edge edge)
{
	struct span range = span_at(edges->samples_ns[edge][0]);

	for (size_t i = 1; i < sample_count(edges, edge); i++) {
		range.first_ns = min_i64(range.first_ns, edges->samples_ns[edge][i]);
		range.last_ns = max_i64(range.last_ns, edges->samples_ns[edge][i]);
	}
	return range;
}

int64_t edges_aim_ns(const struct edges *edges, enum edge edge, struct random *random)
{
	size_t count = sample_count(edges, edge);
	int64_t end_ns =
		count ? edges->samples_ns[edge][random_below(random, count)] : UNMEASURED_NS;
	int64_t close_ns = min_i64(CLOSE_NS, end_ns / 4);
	uint64_t choice = random_below(random, 10);
	int64_t aim_ns = 0;

	if (choice >= 9)
		aim_ns = random_between(random, end_ns, 2 * end_ns);
	else if (choice >= 4)
		aim_ns = end_ns + random_between(random, -close_ns, close_ns / 3);
	else if (choice >= 2)
		aim_ns = random_between(random, 0, end_ns);
	return aim_ns / NS_PER_US * NS_PER_US;
}
