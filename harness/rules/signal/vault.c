#include "harness/rules/signal/vault.h"

#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* The codes of event 05h that tell of failing hardware, and not of the link or of the cut. */
#define CODE_CRITICAL_WARNING 0x06
#define CODE_FATAL_STATUS 0x09
#define CODE_MEDIA_ERROR 0x0a

static const struct rule *rule_of(const struct episode *episode)
{
	return rule_for_mode(episode, EPF_VAULT_TIME, FQ_VAULT_TIME);
}

/* The least time for which PLA# was asserted. An edge may reach the host late by the slack. */
static int64_t held_ns(const struct world *world, const struct episode *episode)
{
	int64_t until_ns = episode->until_ns;

	if (!was_seen(episode->pla_released))
		until_ns -= world->subject.bench.line_slack_ns;
	return min_i64(episode->pla_released.first_ns, until_ns) - episode->pla_asserted.last_ns;
}

static void report_never_released(const struct scene *scene, const struct overrun *overrun)
{
	const struct episode *episode = &overrun->episode;
	struct finding *finding = (overrun->excused ? record_warning : record_failure)(
		scene, rule_for_mode(episode, EPF_PLA_SEQUENCE, FQ_PLA_SEQUENCE), "never-released",
		span_at(episode->until_ns),
		"PLA# was still asserted after %s, with power on; it shall be released once %s is "
		"complete%s.",
		duration_text(episode->until_ns - episode->pla_asserted.last_ns).text,
		mode_text(episode),
		overrun->excused ? ", which a reported hardware failure may have prevented" : "");

	note_episode(finding, scene->world, episode, episode->until_ns - 1);
}

static void report(const struct scene *scene, struct overrun *overrun)
{
	const struct episode *episode = &overrun->episode;
	const struct world *world = scene->world;
	struct finding *finding;
	int64_t vault_ns;

	if (!overrun->pending)
		return;
	overrun->pending = false;
	vault_ns = episode_vault_ns(world, episode);
	finding = (overrun->excused ? record_warning : record_failure)(
		scene, rule_of(episode), overrun->excused ? "hardware-failure" : "too-slow",
		span_at(episode->pla_asserted.last_ns + vault_ns),
		"PLA# stayed asserted for at least %s; the drive reports an %sVT of %s%s.",
		duration_text(held_ns(world, episode)).text, mode_text(episode),
		duration_text(vault_ns).text,
		overrun->excused ? ", and a hardware failure that may explain it" : "");
	note_episode(finding, world, episode, episode->until_ns);
	if (pla_was_never_released(world, episode))
		report_never_released(scene, overrun);
}

void judge_vault_time(const struct scene *scene, struct overruns *overruns,
		      const struct episode *episode)
{
	struct overrun *overrun = episode->kind == EPISODE_FQ ? &overruns->fq : &overruns->epf;
	const struct world *world = scene->world;
	int controllers = world_controllers(world);
	int64_t vault_ns = episode_vault_ns(world, episode);
	/* The pin spans all controllers, which need not enter together and may take turns. */
	int64_t stagger_ns = controllers > 1 ? world->subject.bench.pls_entry_slack_ns : 0;
	bool complete = episode_holds(episode, episode->pla_released);

	if (!episode_holds(episode, episode->pla_asserted))
		return;
	if (complete)
		record_measurement(
			scene, episode->kind == EPISODE_FQ ? QUANTITY_FQ_VAULT : QUANTITY_EPF_VAULT,
			episode->pla_asserted, episode->pla_released, vault_ns);
	if (!vault_ns) {
		record_miss(scene, rule_of(episode),
			    "the drive may have been in a power state that reports no vault time");
	} else if (held_ns(world, episode) > controllers * vault_ns + stagger_ns) {
		if (!overrun->pending)
			*overrun = (struct overrun){ true, episode->fatal_status, *episode };
	} else if (complete &&
		   span_elapsed(episode->pla_asserted, episode->pla_released).last_ns <= vault_ns) {
		record_check(scene, rule_of(episode));
	} else if (complete) {
		record_miss(scene, rule_of(episode),
			    "the bench's `line` slack, or several controllers on one PLA#, leave "
			    "it open whether the vault time was kept");
	}
}

static void follow(const struct scene *scene, struct overrun *overrun, const struct event *event)
{
	uint16_t code;

	switch (event->kind) {
	case EVENT_CSTS:
		overrun->excused |=
			event->csts.value != CSTS_DEAD_LINK && event->csts.value & CSTS_CFS;
		break;
	case EVENT_LOG_ENTRY:
		code = event->log_entry.code;
		overrun->excused |= code == CODE_CRITICAL_WARNING || code == CODE_FATAL_STATUS ||
				    code == CODE_MEDIA_ERROR;
		break;
	case EVENT_COUNTERS:
		if (!scene->world->subject.identities[0].identify.has_event_log)
			report(scene, overrun);
		break;
	case EVENT_LOG:
	case EVENT_CASE_END:
	case EVENT_RUN_END:
		report(scene, overrun);
		break;
	default:
		break;
	}
}

void overruns_update(const struct scene *scene, struct overruns *overruns,
		     const struct event *event)
{
	follow(scene, &overruns->epf, event);
	follow(scene, &overruns->fq, event);
}
