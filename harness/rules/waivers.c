#include "harness/rules/waivers.h"

#include "harness/util/memory.h"

/* Far more than a campaign file can hold; it bounds the memory that an edited timeline takes. */
#define MAX_WAIVERS 65536

void waivers_add(struct waivers *waivers, const struct waiver_event *waiver)
{
	if (waivers->count == MAX_WAIVERS)
		return;
	waivers->list = must_resize(waivers->list, waivers->count + 1, sizeof(*waivers->list));
	waivers->list[waivers->count++] = (struct waiver_event){
		.rule = must_copy_text(waiver->rule),
		.cases = must_copy_text(waiver->cases),
		.reason = must_copy_text(waiver->reason),
	};
}

void waivers_release(struct waivers *waivers)
{
	for (size_t i = 0; i < waivers->count; i++) {
		free((void *)waivers->list[i].rule);
		free((void *)waivers->list[i].cases);
		free((void *)waivers->list[i].reason);
	}
	free(waivers->list);
}

/* Not fnmatch(), to which the brackets around a case's parameters would be a set. */
static bool matches(const char *pattern, const char *text, size_t length)
{
	const char *after_star = NULL;
	size_t star_took_until = 0;

	for (size_t at = 0; at < length;) {
		if (*pattern == '*') {
			after_star = ++pattern;
			star_took_until = at;
		} else if (*pattern == text[at]) {
			pattern++;
			at++;
		} else if (after_star) {
			pattern = after_star;
			at = ++star_took_until;
		} else {
			return false;
		}
	}
	return pattern[strspn(pattern, "*")] == '\0';
}

const char *waivers_find(const struct waivers *waivers, const char *rule, const char *case_name)
{
	for (size_t i = 0; i < waivers->count; i++) {
		const struct waiver_event *waiver = &waivers->list[i];

		if (matches(waiver->rule, rule, strlen(rule)) &&
		    (matches(waiver->cases, case_name, strlen(case_name)) ||
		     matches(waiver->cases, case_name, strcspn(case_name, "["))))
			return waiver->reason;
	}
	return NULL;
}
