/*
 * The objects that make up a session, for the runner's own files. Any of them may read an object.
 * The pointers are const because only the file named after an object's header writes it.
 */
#pragma once

#include "harness/rules/judge/finding_counts.h"
#include "harness/runner/aem.h"
#include "harness/runner/alterations.h"
#include "harness/runner/attempt.h"
#include "harness/runner/baselines.h"
#include "harness/runner/by_hand.h"
#include "harness/runner/consoles.h"
#include "harness/runner/counters.h"
#include "harness/runner/enable.h"
#include "harness/runner/endpoint.h"
#include "harness/runner/endpoint_survey.h"
#include "harness/runner/events.h"
#include "harness/runner/features.h"
#include "harness/runner/identity.h"
#include "harness/runner/io.h"
#include "harness/runner/kept_firmware.h"
#include "harness/runner/lines.h"
#include "harness/runner/link.h"
#include "harness/runner/outcome.h"
#include "harness/runner/pls.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/power.h"
#include "harness/runner/sampler.h"
#include "harness/runner/shutdown.h"
#include "harness/runner/telemetry.h"
#include "harness/runner/timed_requests.h"

_Static_assert(RIG_MAX_FUNCTIONS == TIMELINE_MAX_CONTROLLERS,
	       "the timeline can name every function of a rig");

struct session {
	/* These are fixed once `session_new` returns. */
	struct session_setup setup;
	struct clock_port *clock;
	struct line_port *line_port;
	int function_count;
	struct pcie_port *ports[RIG_MAX_FUNCTIONS];
	struct controller *controllers[RIG_MAX_FUNCTIONS];

	const struct poll_loop *loop;
	const struct event_recording *events;
	const struct csts_sampler *sampler;
	const struct run_status *outcome;
	const struct attempt_state *attempt;
	const struct drive_identity *identity;
	const struct enable_state *enable;
	const struct link_history *link;
	const struct line_levels *lines;
	const struct power_supply *power;
	const struct shutdown_tracker *shutdown;
	const struct pls_tracker *pls;
	const struct feature_state *features;
	const struct io_state *io;
	const struct counter_reader *counters;
	const struct endpoint_connection *endpoint;
	const struct endpoint_facts *facts;
	const struct aem_receiver *aem;
	const struct sent_baselines *baselines;
	const struct consoles *consoles;
	const struct telemetry_state *telemetry;
	const struct timed_requests *timed;
	const struct alterations *alterations;
	const struct kept_firmware *firmware;
	const struct by_hand *by_hand;
	/* Counted as the reports count them. Written by case_run.c. */
	const struct finding_counts *findings;
};
