/* Follows a timeline as it is recorded, and puts what the drive did and each finding into words. */
#pragma once

#include "harness/runner/recorder.h"
#include "harness/shell/channel.h"

struct transcript;

/* At first it tells only of a case that fails. */
struct transcript *transcript_new(struct channel *channel, bool colour);
/* Accepts NULL. */
void transcript_free(struct transcript *transcript);

/* For a recorder that is not yet in the background. */
void transcript_follow(struct transcript *transcript, struct recorder *recorder);

/* Each holds from now on. */
void transcript_show_findings(struct transcript *transcript);
void transcript_show_events(struct transcript *transcript);
