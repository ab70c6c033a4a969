/* Runs every rule over one timeline, as a stream and in bounded memory. */
#pragma once

#include "harness/rules/expect/lab_rules.h"
#include "harness/rules/results.h"
#include "harness/timeline/event.h"

struct judge;

struct judge *judge_new(void);
void judge_free(struct judge *judge);

/* Takes the next event. Returns the case's result at CASE_END, unless it is `resumed`; or NULL. */
const struct case_result *judge_event(struct judge *judge, const struct event *event);

/*
 * How the open case would end if it ended now. The runner asks after each attempt, once the drive
 * is back in the known state, and tries again while the answer is `inconclusive`. Asking changes
 * no later result.
 */
const struct case_result *judge_case_so_far(struct judge *judge);

/*
 * Why none of the rules in `covers`, a list as in CASE_BEGIN, applies to this drive and bench; or
 * NULL if one does or the list is empty. It needs the IDENTITY events.
 */
const char *judge_why_none_applies(struct judge *judge, const char *covers);

/*
 * Ends the timeline. A case that is still open becomes an error, and `*unfinished` is then its
 * result; otherwise that is NULL.
 */
const struct slot_result *judge_finish(struct judge *judge, const struct case_result **unfinished);

struct finding_watcher {
	void (*found)(struct finding_watcher *watcher, const struct finding *finding);
};

/* From now on, tells of each finding of a rule at the event that brings it, kept or not. */
void judge_watch(struct judge *judge, struct finding_watcher *watcher);

/* Makes the rules of expectations those of `rules`, which outlasts the judge. Call it first. */
void judge_share_lab_rules(struct judge *judge, struct lab_rules *rules);

#define WHOLE_RUN_NAME "(the whole run)"

/*
 * After `judge_finish`: judges what the campaign expects of `times`, which may be those of several
 * shards. The result has a tally for every id, which is `skip` if only cases judge it.
 */
const struct case_result *judge_whole_run(struct judge *judge, const struct time_series *times);
