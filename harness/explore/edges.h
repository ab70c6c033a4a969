/* The drive's own times, as measured so far, and delays that are aimed at their ends. */
#pragma once

#include "harness/rules/results.h"
#include "harness/util/random.h"

enum edge {
	EDGE_SHUTDOWN,
	/* From the end of a media command's request to its answer: as it is; when it wakes media.
	 */
	EDGE_MEDIA,
	EDGE_WAKE,
	EDGE_VAULT,
	EDGE_COUNT,
};

#define EDGE_SAMPLES 16

struct edges {
	/* The latest few of each, in a ring. */
	int64_t samples_ns[EDGE_COUNT][EDGE_SAMPLES];
	uint64_t counts[EDGE_COUNT];
	/* The latest read of the firmware slot log without ISH, and when it went out. */
	uint64_t media_request;
	int64_t media_sent_ns;
};

const char *edge_name(enum edge edge);

void edges_follow(struct edges *edges, const struct event *event);
void edges_learn(struct edges *edges, const struct case_result *result);

/* The least and the most of the latest samples; 0 to 0 if there are none. */
struct span edges_range(const struct edges *edges, enum edge edge);

/* At once, somewhere inside, close to the end on either side, or well past it. In whole µs. */
int64_t edges_aim_ns(const struct edges *edges, enum edge edge, struct random *random);
