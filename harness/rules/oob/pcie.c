/* When a PCIe Command may get PCIe Inaccessible, and when it has to. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"

static const char *needs_pcie_commands(const struct subject *subject)
{
	const char *reason = needs_endpoint(subject);

	if (reason || subject->identities[0].has_pcie_commands)
		return reason;
	return "the Management Endpoint lists no PCIe Commands";
}

static const struct rule rule = {
	.info = {
		.name = "oob.pcie-inaccessible",
		.clause = "NVMe-MI 2.1, 7, 8.1.1 and 8.3.2",
		.fails_when = "A PCIe Command gets PCIe Inaccessible though its controller is in no "
			      "reset and its link is up; or, during a reset, it gets another error.",
		.accepts = "Success or PCIe Inaccessible during any reset. Before NVMe-MI 2.1 it is "
			   "a warning.",
		.stricter_with = "",
	},
	.needs = "a PCIe Command that is answered, and that no reset begins or ends during",
	.why_not = needs_pcie_commands,
};

/* The harness keeps a function in D0, and enables no virtual function. */
static bool is_surely_accessible(const struct world *world, const struct exchange *command)
{
	const struct registers *registers = &world->functions[command->controller].registers;

	return world_surely_no_reset(world, command->controller, command->window) &&
	       !track_maybe(&registers->shst, SHST_UNSEEN, command->window);
}

static void judge_accessible(const struct rule_context *context, const struct exchange *command)
{
	const struct world *world = context->world;
	const struct track *enabled = &world->functions[command->controller].registers.enabled;
	struct finding *finding;

	if (exchange_was_served(command))
		record_check(context, &rule);
	if (command->mi_status != MI_STATUS_PCIE_INACCESSIBLE)
		return;
	finding = failure_since_mi_2_1(context)(
		context, &rule, "needless", command->ended,
		"%s got PCIe Inaccessible%s, which was %s, in no reset and with its link up; it "
		"shall not get that status then.",
		request_phrase(command).text,
		world_controllers(world) > 1 ? controller_phrase(world, command->controller).text
					     : " from the controller",
		track_surely(enabled, TRACK_NO, command->window) ? "disabled" : "enabled");
	note_exchange(finding, command);
	note_shutdown_in_force(finding, world, command->controller);
}

static void judge_in_reset(const struct rule_context *context, const struct exchange *command)
{
	const struct baseline *baseline = baselines_find(&context->world->baselines, command);
	struct finding *finding;

	if (exchange_was_served(command) || command->mi_status == MI_STATUS_PCIE_INACCESSIBLE) {
		record_check(context, &rule);
	} else if (baseline && baseline->served && !command->interfered_with) {
		finding = failure_since_mi_2_1(context)(
			context, &rule, "wrong-status", command->ended,
			"%s got %s during a reset; it shall be served, or get PCIe Inaccessible.",
			request_phrase(command).text, answer_phrase(command).text);
		note_exchange(finding, command);
		note_reset(finding, context->world, command->controller);
	}
}

static void on_exchange(const struct rule_context *context, const struct exchange *command)
{
	const struct resets *resets = &context->world->functions[command->controller].resets;

	if (command->request.type != OOB_PCIE || command->state != EXCHANGE_ANSWERED ||
	    (command->disturbed && !command->across_reset))
		return;
	if (is_surely_accessible(context->world, command))
		judge_accessible(context, command);
	else if (!track_maybe(&resets->under_way, RESETTING_NOT, command->window))
		judge_in_reset(context, command);
}

const struct rule_group oob_pcie_rules = {
	.rules = &rule,
	.rule_count = 1,
	.on_exchange = on_exchange,
};
