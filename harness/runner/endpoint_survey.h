/* What a run finds out about the Management Endpoint before its first case. */
#pragma once

#include "harness/mi/topology.h"
#include "harness/runner/session.h"
#include "harness/spec/mi.h"

/* What the run has found out about the Management Endpoint. */
struct endpoint_facts {
	/* Why no case can use it; or "". */
	struct problem unusable;
	/* Why no case can send it Admin commands; or "". */
	struct problem refuses_admin;
	bool slot_1_is_silent;
	struct endpoint_times times;
	/* The NVMe-MI revision; 0.0 if it gave none. */
	uint8_t major;
	uint8_t minor;
	/* It has the Shutdown Status event, and the client can receive that. */
	bool has_shutdown_aem;
	/* The Optionally Supported Command List, by controller. */
	struct {
		size_t length;
		uint8_t data[MI_MOST_DATA_BYTES];
	} optional_commands[RIG_MAX_FUNCTIONS];
};

/*
 * Finds the endpoint, the gap that it needs between requests, its revision, its times and what is
 * optional, and matches it with the PCIe function. If it is false, either the run has ended or
 * `unusable` has the reason. No rule judges this traffic, since IDENTITY follows it.
 */
bool endpoint_survey(struct session *session);

/* Tries an Admin command and Command Slot 1, so that cases which need a broken one are skipped. */
void endpoint_survey_commands(struct session *session);

/* Empty if the endpoint gave none. */
struct bytes endpoint_survey_optional_commands(const struct session *session, int controller);

void endpoint_survey_mark_unusable(struct session *session, const char *cause);

/* "" if it is usable. */
const char *endpoint_survey_why_unusable(const struct session *session);

/* "" if it serves Admin commands. */
const char *endpoint_survey_why_no_admin(const struct session *session);

bool endpoint_survey_slot_1_is_silent(const struct session *session);
