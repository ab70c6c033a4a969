/* Hands each episode of PLN# to the rules that it concerns. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/port.h"
#include "harness/rules/signal/recovery.h"
#include "harness/rules/signal/vault.h"
#include "harness/rules/signal/watch.h"

struct signal_state {
	struct watch watch;
	/* PLA# has stayed silent where it was due. */
	bool pla_missed;
	struct overruns overruns;
	struct sighting first_sighting;
	struct recovery recovery;
};

const char *signal_why_pla_is_moot(const struct scene *scene)
{
	const struct signal_state *state = scene->state;

	if (!state->pla_missed || state->watch.pla_seen ||
	    scene->world->subject.bench.declares.pla == DECLARED_YES)
		return NULL;
	return "PLA#, which is optional, never asserted; if the drive has it, check the wire and "
	       "add `declares: {pla: true}` to the bench";
}

static void judge_processing(const struct scene *scene, const struct episode *episode)
{
	struct signal_state *state = scene->state;

	state->pla_missed |= judge_pla_sequence(scene, episode);
	judge_vault_time(scene, &state->overruns, episode);
	judge_stops_fetching(scene, episode);
	if (episode->kind == EPISODE_FQ) {
		judge_fq_commands(scene, episode);
		return;
	}
	judge_epf_commands(scene, episode);
	judge_epf_exchanges(scene, episode);
	judge_port(scene, &state->first_sighting, episode);
	recovery_note_epf(scene, &state->recovery, episode);
}

static void on_event(const struct scene *scene, const struct event *event)
{
	struct signal_state *state = scene->state;
	const struct episode *episode = watch_close(&state->watch, scene->world, event);

	if (episode && (episode->kind == EPISODE_EPF || episode->kind == EPISODE_FQ))
		judge_processing(scene, episode);
	else if (episode && episode->kind != EPISODE_UNCLEAR)
		judge_ignored(scene, episode);
	watch_update(&state->watch, scene->world, event);
	overruns_update(scene, &state->overruns, event);
	recovery_update(scene, &state->recovery, event);
}

const struct rule_group signal_rules = {
	.rules = signal_rule_table,
	.rule_count = SIGNAL_RULE_COUNT,
	.state_bytes = sizeof(struct signal_state),
	.on_event = on_event,
};
