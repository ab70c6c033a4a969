#include "harness/rules/ish/reported_time.h"

#include "harness/rules/record.h"
#include "harness/util/text.h"

#define PLAIN_NEEDED 20
#define PLAIN_OF_KIND_NEEDED 3

static struct span time_of(const struct shutdown *shutdown)
{
	return span_elapsed(shutdown->requested, shutdown->completed);
}

void reported_times_add_plain(struct reported_times *times, const struct shutdown *shutdown)
{
	times->slowest_plain_ns = max_i64(times->slowest_plain_ns, time_of(shutdown).last_ns);
	times->plain_count++;
	times->kinds[shutdown->way != SHUTDOWN_WAY_CC][shutdown->abrupt].plain_count++;
}

void reported_times_judge(struct reported_times *times, const struct rule_context *context,
			  const struct rule *rule, int controller, const struct shutdown *shutdown)
{
	const struct identify *identify = &context->world->subject.identities[controller].identify;
	bool subsystem = shutdown->way != SHUTDOWN_WAY_CC;
	int64_t reported_ns = (subsystem ? identify->nssl_us : identify->rtd3e_us) * NS_PER_US;
	int64_t limit_ns = max_i64(reported_ns, times->slowest_plain_ns * 3 / 2);
	__auto_type kind = &times->kinds[subsystem][shutdown->abrupt];
	int64_t took_ns = time_of(shutdown).first_ns;
	struct finding *finding;

	if (!reported_ns || took_ns <= limit_ns || times->plain_count < PLAIN_NEEDED ||
	    kind->plain_count < PLAIN_OF_KIND_NEEDED) {
		kind->slow_ns = 0;
		return;
	}
	if (kind->slow_ns > limit_ns) {
		finding = record_failure(
			context, rule, "beyond-reported", shutdown->completed,
			"Two %s %s shutdowns in a row with an ISH command outlasted the %s of %s, "
			"and none without took more than %s; ISH shall not lengthen them.",
			shutdown->abrupt ? "abrupt" : "normal",
			subsystem ? "subsystem" : "controller", subsystem ? "NSSL" : "RTD3E",
			duration_text(reported_ns).text,
			duration_text(times->slowest_plain_ns).text);
		finding_note(finding, kind->slow_at_ns, "SHST reached 10b after at least %s",
			     duration_text(kind->slow_ns).text);
		finding_note(finding, shutdown->completed.last_ns,
			     "SHST reached 10b after at least %s", duration_text(took_ns).text);
	}
	kind->slow_ns = took_ns;
	kind->slow_at_ns = shutdown->completed.last_ns;
}
