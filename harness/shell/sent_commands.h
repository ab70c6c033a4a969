/* Pairs each answer on the timeline with its command, and says how that command fared. */
#pragma once

#include "harness/shell/answers.h"
#include "harness/timeline/event.h"
#include "reports/words.h"

struct command_report {
	/* "" if the event is no answer, or one to the harness's routine commands. */
	struct phrase text;
	bool is_in_band;
	/* With all parts of a long transfer. It lasts as long as the event, and until the next
	 * call. */
	struct answer_data data;
};

struct sent_commands;

struct sent_commands *sent_commands_new(void);
void sent_commands_free(struct sent_commands *commands);

struct command_report sent_commands_follow(struct sent_commands *commands,
					   const struct event *event);
