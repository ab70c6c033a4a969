#include "reports/requirement_verdicts.h"

#include "harness/util/memory.h"
#include "reports/report.h"

static void prepare(struct requirement_tallies *tallies)
{
	if (tallies->each)
		return;
	tallies->index = requirement_index_new();
	tallies->each = must_alloc(requirement_total(), sizeof(*tallies->each));
	FOR_EACH_REQUIREMENT(requirement)
		tallies->each[tallies->count++].requirement = requirement;
}

/* The first reason of the heaviest verdict is the one that stays. */
static void raise_verdict(struct requirement_tally *tally, enum verdict verdict, const char *where,
			  const char *reason)
{
	if (verdict < tally->verdict || (verdict == tally->verdict && tally->reason))
		return;
	tally->verdict = verdict;
	free(tally->reason);
	tally->reason = must_format("%s%s%s", where, *where ? ": " : "", reason);
}

static void add_findings(struct requirement_tallies *tallies, const struct case_result *result)
{
	struct {
		bool broken;
		bool unwaived;
	} *marks = must_alloc(tallies->count, sizeof(*marks));

	for (size_t i = 0; i < result->finding_count; i++) {
		const struct finding *finding = &result->findings[i];
		const struct requirement_places *owners =
			requirement_index_of_finding(tallies->index, finding, result->begin.name);

		for (size_t k = 0; k < owners->count; k++) {
			struct requirement_tally *tally = &tallies->each[owners->each[k]];

			marks[owners->each[k]].broken = true;
			marks[owners->each[k]].unwaived |= !finding->waiver;
			raise_verdict(tally,
				      tally->requirement->advisory ? VERDICT_WARN
								   : finding->verdict,
				      result->begin.name, finding->message);
		}
	}
	for (size_t i = 0; i < tallies->count; i++) {
		tallies->each[i].cases_broken += marks[i].broken;
		tallies->each[i].cases_waived += marks[i].broken && !marks[i].unwaived;
	}
	free(marks);
}

/* A case that missed what it is for may have given checks of some other situation. */
static bool was_decided(const struct case_result *result)
{
	for (size_t i = 0; i < result->rule_count; i++) {
		if (result->rules[i].verdict == VERDICT_INCONCLUSIVE)
			return false;
	}
	return result->verdict != VERDICT_INCONCLUSIVE && result->verdict != VERDICT_ERROR &&
	       !result->missed_window;
}

static void add_own_case(struct requirement_tallies *tallies, size_t place,
			 const struct case_result *result)
{
	struct requirement_tally *tally = &tallies->each[place];
	const char *reason =
		*result->reason ? result->reason : "it gave no check of this requirement";
	bool checked = false;

	for (size_t i = 0; i < result->rule_count; i++) {
		const struct rule_tally *rule = &result->rules[i];

		if (!requirement_index_has_rule(tallies->index, place, rule->rule))
			continue;
		checked |= rule->checks > rule->findings;
		if (!rule->checks && *rule->reason && !*result->reason)
			reason = rule->reason;
	}
	if (result->verdict != VERDICT_SKIP && was_decided(result) && checked) {
		tally->cases_checked++;
		return;
	}
	tally->cases_undecided += result->verdict != VERDICT_SKIP;
	raise_verdict(tally, result->verdict == VERDICT_SKIP ? VERDICT_SKIP : VERDICT_INCONCLUSIVE,
		      result->begin.name, reason);
}

void requirement_tallies_add_case(struct requirement_tallies *tallies,
				  const struct case_result *result)
{
	const struct requirement_places *own;

	prepare(tallies);
	if (result->finding_count)
		add_findings(tallies, result);
	own = requirement_index_of_case(tallies->index, result->begin.name);
	for (size_t i = 0; i < own->count; i++)
		add_own_case(tallies, own->each[i], result);
}

/* The reason of the first of its rules, if the slot skipped them all; or NULL. */
static const char *why_no_rule_applies(const struct requirement *requirement,
				       const struct slot_report *slot)
{
	const char *reason = NULL;

	for (size_t i = 0; i < slot->rule_count; i++) {
		if (!requirement_has_rule(requirement, slot->rules[i].rule->name, NULL))
			continue;
		if (slot->rules[i].verdict != VERDICT_SKIP)
			return NULL;
		reason = reason ?: slot->rules[i].reason;
	}
	return reason;
}

static bool binds(const struct requirement *requirement, const struct slot_report *slot)
{
	return (int)(slot_drive(slot)->version >> 8) >= requirement->since_nvme &&
	       slot->mi_revision >= requirement->since_mi;
}

static void settle(struct requirement_tally *tally, enum verdict verdict, const char *reason)
{
	free(tally->reason);
	tally->verdict = verdict;
	tally->reason = reason ? must_copy_text(reason) : NULL;
}

void requirement_tallies_close(struct requirement_tallies *tallies, const struct slot_report *slot)
{
	prepare(tallies);
	for (size_t i = 0; i < tallies->count; i++) {
		struct requirement_tally *tally = &tallies->each[i];
		const struct requirement *requirement = tally->requirement;
		const char *why_not = why_no_rule_applies(requirement, slot);

		if (requirement->unobservable)
			settle(tally, VERDICT_SKIP, "it cannot be observed from outside");
		else if (requirement->needs_ocp && slot_run(slot)->declares.ocp != DECLARED_YES)
			settle(tally, VERDICT_SKIP, "the bench does not declare `ocp: true`");
		else if (!binds(requirement, slot) && !why_not)
			settle(tally, VERDICT_SKIP,
			       "it does not bind the revision that the drive reports");
		else if (tally->cases_broken)
			continue;
		else if (why_not)
			settle(tally, VERDICT_SKIP, why_not);
		else if (tally->cases_checked)
			settle(tally, VERDICT_PASS, NULL);
		else if (!tally->reason)
			settle(tally, VERDICT_SKIP, "none of its cases ran");
	}
}

void requirement_tallies_clear(struct requirement_tallies *tallies)
{
	for (size_t i = 0; i < tallies->count; i++)
		free(tallies->each[i].reason);
	free(tallies->each);
	requirement_index_free(tallies->index);
	*tallies = (struct requirement_tallies){ 0 };
}
