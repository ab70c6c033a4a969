/* Step 2 of both modes: no more commands are fetched. */
#include "harness/rules/pls/judges.h"
#include "harness/rules/pls/notes.h"
#include "harness/util/text.h"

/* Step 2 has no deadline, but this long after step 1 it is worth a warning. */
#define WELL_AFTER_NS (2 * NS_PER_MS)
/* From this long after it, in the second half of the pulse, it cannot have preceded step 3. */
#define OUT_OF_SEQUENCE_NS (10 * NS_PER_MS)

/* After PLN# is released, FQ may fetch again, and another rule covers EPF. */
static bool was_served(const struct pln_cycle *cycle, const struct cycle_command *command)
{
	return pln_cycle_holds(cycle, command->completed) &&
	       span_surely_before(command->completed, cycle->released);
}

static bool was_fetched_late(const struct world *world, const struct pln_cycle *cycle,
			     const struct cycle_command *command)
{
	return cycle->has_pla && was_served(cycle, command) &&
	       command->submitted.first_ns > pln_cycle_entered_ns(world, cycle) + WELL_AFTER_NS;
}

static bool is_out_of_sequence(const struct world *world, const struct pln_cycle *cycle,
			       const struct cycle_command *command)
{
	int64_t submitted_ns = command->submitted.first_ns;
	int64_t since_entry_ns = submitted_ns - pln_cycle_entered_ns(world, cycle);

	return pln_cycle_holds(cycle, cycle->pla_released) && since_entry_ns > OUT_OF_SEQUENCE_NS &&
	       since_entry_ns > cycle->pla_released.last_ns - submitted_ns;
}

static void note_command(struct finding *finding, const struct world *world,
			 const struct pln_cycle *cycle, const struct cycle_command *command)
{
	note_cycle_command(finding, world, command);
	note_pln_cycle(finding, world, cycle, command->completed.last_ns);
}

static void record_served(const struct rule_context *context, const struct rule *rule,
			  const struct pln_cycle *cycle, const struct cycle_command *command)
{
	const struct world *world = context->world;

	note_command(record_if_entered(
			     context, rule,
			     pln_cycle_rests_on_default(world, cycle, command->submitted.first_ns),
			     "served", command->completed,
			     "%s was submitted in the %s Complete state and processed; "
			     "fetching shall have stopped on every queue.",
			     cycle_command_phrase(world, command).text, mode_text(cycle)),
		     world, cycle, command);
	record_if_assumed(context, rule, cycle);
}

void judge_stops_fetching(const struct rule_context *context, const struct pln_cycle *cycle)
{
	const struct rule *rule = rule_for_mode(cycle, EPF_STOPS_FETCHING, FQ_STOPS_FETCHING);
	const struct world *world = context->world;
	int64_t complete_ns = pln_cycle_complete_ns(world, cycle);
	const struct cycle_command *late = NULL;
	const struct cycle_command *served = NULL;
	bool left_alone = false;

	FOR_EACH_CYCLE_COMMAND(command, cycle->commands) {
		if (!pln_cycle_involves(cycle, command->controller))
			continue;
		if (command->submitted.first_ns < complete_ns) {
			late = was_fetched_late(world, cycle, command) ? command : late;
		} else if (was_served(cycle, command)) {
			/* The last one rests least on an assumed entry. */
			served = command;
		} else {
			left_alone |= pln_cycle_left_alone(cycle, command, complete_ns,
							   cycle->released.first_ns);
		}
	}
	if (served)
		record_served(context, rule, cycle, served);
	else if (late && is_out_of_sequence(world, cycle, late))
		note_command(
			record_failure(context, rule, "served-throughout", late->completed,
				       "%s was submitted %s after PLA# asserted, in the second "
				       "half of the pulse, and was still processed; fetching "
				       "shall stop before the drive prepares for the loss.",
				       cycle_command_phrase(world, late).text,
				       duration_text(late->submitted.first_ns -
						     cycle->pla_asserted.last_ns)
					       .text),
			world, cycle, late);
	else if (late)
		note_command(record_warning(context, rule, "served-late", late->completed,
					    "%s was submitted %s after PLA# asserted and was still "
					    "processed. Fetching shall stop as the next step, "
					    "though no time is set for it.",
					    cycle_command_phrase(world, late).text,
					    duration_text(late->submitted.first_ns -
							  cycle->pla_asserted.last_ns)
						    .text),
			     world, cycle, late);
	else if (left_alone)
		record_pln_cycle_check(context, rule, cycle);
	else
		record_incomplete(context, rule, cycle);
}
