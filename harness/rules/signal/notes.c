#include "harness/rules/signal/notes.h"

#include <inttypes.h>
#include <stdio.h>

const char *mode_text(const struct episode *episode)
{
	return episode->kind == EPISODE_FQ ? "FQ" : "EPF";
}

static const char *command_name(const struct submit_event *submit)
{
	if (submit->queue != 0)
		return submit->opcode == nvme_cmd_read	  ? "Read"
		       : submit->opcode == nvme_cmd_flush ? "Flush"
							  : "I/O command";
	switch (submit->opcode) {
	case nvme_admin_identify:
		return "Identify";
	case nvme_admin_get_log_page:
		return "Get Log Page";
	case nvme_admin_get_features:
		return "Get Features";
	case nvme_admin_set_features:
		return "Set Features";
	default:
		return "Admin command";
	}
}

struct phrase witness_phrase(const struct world *world, const struct witness *command)
{
	struct phrase phrase;

	snprintf(phrase.text, sizeof(phrase.text), "%s #%" PRIu64 " on queue %u%.32s",
		 command_name(&command->submit), command->submit.id, command->submit.queue,
		 controller_phrase(world, command->controller).text);
	return phrase;
}

static const char *situation_text(enum episode_kind kind)
{
	static const char *const texts[] = {
		[EPISODE_UNCLEAR] = "",
		[EPISODE_EPF] = " in EPF mode",
		[EPISODE_FQ] = " in FQ mode",
		[EPISODE_MODE_OFF] = " with the mode off",
		[EPISODE_IN_SHUTDOWN] = " at SHST 01b or 10b",
		[EPISODE_IN_RESET] = " under PERST#",
	};

	return texts[kind];
}

static void note_by(struct finding *finding, int64_t last_ns, struct span when, const char *text)
{
	if (when.first_ns <= last_ns && when.last_ns < NEVER_NS)
		finding_note(finding, when.last_ns, "%s", text);
}

void note_episode(struct finding *finding, const struct world *world, const struct episode *episode,
		  int64_t last_ns)
{
	finding_note(finding, episode->edge.first_ns, "PLN# asserted%s",
		     situation_text(episode->kind));
	note_by(finding, last_ns, episode->pla_asserted, "PLA# asserted");
	note_by(finding, last_ns, episode->pla_released, "PLA# released");
	note_by(finding, last_ns, episode->released, "PLN# released");
	if (!episode->has_pla && (episode->kind == EPISODE_EPF || episode->kind == EPISODE_FQ))
		note_by(finding, last_ns, span_at(episode_complete_ns(world, episode)),
			"assumed complete: the vault time and the bench's slack have passed");
}

void note_witness(struct finding *finding, const struct world *world, const struct witness *command)
{
	struct phrase name = witness_phrase(world, command);

	finding_note(finding, command->submitted.last_ns, "%s submitted", name.text);
	if (command->fetched_ns < command->completed.first_ns)
		finding_note(finding, command->fetched_ns,
			     "the SQ head of another completion shows it fetched");
	if (was_seen(command->completed))
		finding_note(finding, command->completed.last_ns, "it completed with %s",
			     command->status ? status_phrase(command->status).text : "success");
}

void note_link_lost(struct finding *finding, const struct world *world,
		    const struct episode *episode, int controller)
{
	finding_note(finding, episode->link_lost[controller].last_ns, "CSTS read all ones%s",
		     controller_phrase(world, controller).text);
}

void record_if_assumed(const struct scene *scene, const struct rule *rule,
		       const struct episode *episode)
{
	if (!episode->has_pla)
		record_assumption(scene, rule,
				  "without PLA#, entry and completion were assumed at PLN# plus "
				  "the vault time plus the bench's `pls_entry` slack");
}

void record_episode_check(const struct scene *scene, const struct rule *rule,
			  const struct episode *episode)
{
	record_check(scene, rule);
	record_if_assumed(scene, rule, episode);
}

void record_incomplete(const struct scene *scene, const struct rule *rule,
		       const struct episode *episode)
{
	if (!episode->has_pla && !episode_vault_ns(scene->world, episode))
		record_miss(scene, rule,
			    "without PLA#, and with no vault time for a power state that the drive "
			    "may be in, nothing shows when processing ends");
}
