#include "harness/cli/rule_outlook.h"

#include "harness/rules/judge/judge.h"
#include "harness/spec/mi.h"
#include "harness/spec/registers.h"
#include "reports/json_build.h"

#define LINE_COLUMNS 80

/* Only the endpoint can tell its NVMe-MI version, so take the one of the drive's generation. */
static bool assumes_mi_2(const struct identify *identify)
{
	return identify->has_smbus_endpoint && identify->version >= NVME_VERSION(2, 1);
}

static struct judge *judge_on_full_bench(struct bytes page, const struct identify *identify,
					 uint64_t cap)
{
	static const uint8_t pcie_read[] = { 1, 0, NMIMT_PCIE << 3, MI_PCIE_CONFIG_READ };
	struct event run = {
		.kind = EVENT_RUN,
		.run = { .format = TIMELINE_FORMAT,
			 .version = "",
			 .slot = "",
			 .campaign = "",
			 .campaign_digest = "",
			 .bench = "",
			 .drive_digest = "",
			 .shard = 1,
			 .shards = 1,
			 .controllers = 1,
			 .management = identify->has_smbus_endpoint ? "assumed" : "",
			 .has_fru = identify->has_smbus_endpoint,
			 .has_power = true,
			 .has_aux_power = true,
			 .has_pln = true,
			 .has_perst = true,
			 .has_pla = true,
			 .has_power_sense = true,
			 .has_scratch = true },
	};
	struct event identity = { .kind = EVENT_IDENTITY,
				  .identity = { .identify = page, .cap = cap } };
	struct judge *judge = judge_new();

	if (identify->has_smbus_endpoint) {
		identity.identity.mi_major = assumes_mi_2(identify) ? 2 : 1;
		identity.identity.mi_minor = assumes_mi_2(identify) ? 1 : 2;
		/* From NVMe-MI 2.0 on, the VPD has to give these times. */
		identity.identity.endpoint_unresponsive_ns = assumes_mi_2(identify) ? NS_PER_S : 0;
		identity.identity.endpoint_ready_ns = identity.identity.endpoint_unresponsive_ns;
		identity.identity.endpoint_described = assumes_mi_2(identify);
		/* Only the endpoint could say that it lacks these. */
		identity.identity.optional_commands =
			(struct bytes){ pcie_read, sizeof(pcie_read) };
		identity.identity.has_shutdown_aem = assumes_mi_2(identify);
	}
	judge_event(judge, &run);
	judge_event(judge, &identity);
	return judge;
}

static void put_rules(struct json_object *json, struct judge *judge)
{
	struct json_object *list = put_array(json, "rules");
	const struct rule_info *rule;

	for (size_t i = 0; (rule = rule_at(i)); i++) {
		const char *why_not = judge_why_none_applies(judge, rule->name);
		struct json_object *entry = put_object(list, NULL);

		put_text(entry, "name", rule->name);
		put_flag(entry, "applies", !why_not);
		put_text_if_any(entry, "reason", why_not);
	}
}

/* Whether the rule is left out for this reason; a NULL reason stands for not being left out. */
static bool has_reason(struct judge *judge, size_t index, const char *reason)
{
	const char *own = judge_why_none_applies(judge, rule_at(index)->name);

	return own && reason ? strcmp(own, reason) == 0 : own == reason;
}

static void print_group(struct judge *judge, const char *reason)
{
	int column = 0;

	for (size_t i = 0; rule_at(i); i++) {
		const char *name = rule_at(i)->name;

		if (!has_reason(judge, i, reason))
			continue;
		if (column + 2 + (int)strlen(name) > LINE_COLUMNS) {
			putchar('\n');
			column = 0;
		}
		column += printf("  %s", name);
	}
	putchar('\n');
}

static void print_rules(struct judge *judge)
{
	puts("\nRules that would apply:");
	print_group(judge, NULL);
	for (size_t i = 0; rule_at(i); i++) {
		const char *why_not = judge_why_none_applies(judge, rule_at(i)->name);
		char *reason = must_copy_text(why_not ? why_not : "");
		size_t first = 0;

		while (first < i && !has_reason(judge, first, reason))
			first++;
		if (*reason && first == i) {
			printf("Skipped, because %s:\n", reason);
			print_group(judge, reason);
		}
		free(reason);
	}
}

static void view_assumption(struct json_object *list, const char *text)
{
	if (list)
		put_text(list, NULL, text);
	else
		printf("  %s\n", text);
}

static void view_assumptions(struct json_object *json, const struct identify *identify,
			     uint64_t cap)
{
	struct json_object *list = json ? put_array(json, "assumptions") : NULL;

	if (!json)
		puts("\nThis assumes:");
	view_assumption(list, "a bench with every line wired, a scratch area and no `declares`");
	if (!identify->has_smbus_endpoint)
		view_assumption(list, "no `management`, since the drive reports no SMBus endpoint");
	else
		view_assumption(list, assumes_mi_2(identify) ? "an endpoint with NVMe-MI 2.1"
							     : "an endpoint with NVMe-MI 1.2");
	if (!cap)
		view_assumption(list, "no subsystem shutdown, since CAP could not be read");
}

void view_rule_outlook(struct json_object *json, struct bytes identify_page,
		       const struct identify *identify, uint64_t cap)
{
	struct judge *judge = judge_on_full_bench(identify_page, identify, cap);

	if (json)
		put_rules(json, judge);
	else
		print_rules(judge);
	view_assumptions(json, identify, cap);
	judge_free(judge);
}
