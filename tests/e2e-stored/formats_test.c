/* Each format-N folder is a run as the release with that format stored it. Never rewrite one. */
#include <string.h>

#include "harness/timeline/event.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static void assert_keeps_keys(struct json_object *stored, struct json_object *written)
{
	json_object_object_foreach(stored, key, value) {
		(void)value;
		ck_assert_msg(json_object_object_get_ex(written, key, NULL), "\"%s\" has gone",
			      key);
	}
}

TEST_EACH(a_stored_run_of_every_format_opens_whole, TIMELINE_FORMAT)
{
	static const char *const objects[] = { "", "/slots/0", "/slots/0/rules", "/slots/0/cases/0",
					       "/slots/0/cases/0/findings/0" };
	const char *folder = test_keep(must_format("tests/e2e-stored/format-%d", _i + 1));
	const char *out = fresh_folder();
	struct run stored = run_in(folder, (struct outcome){ 0 });
	struct run judged = run_in(out, lastgasp("judge", folder, "--out", out));

	assert_exit(judged.outcome, 1);
	ck_assert_str_eq(case_verdicts(&judged, 0), case_verdicts(&stored, 0));
	ck_assert(strcmp(timeline_text(&judged), timeline_text(&stored)) == 0);
	for (size_t i = 0; i < COUNT_OF(objects); i++)
		assert_keeps_keys(json_at(stored.results, "%s", objects[i]),
				  json_at(judged.results, "%s", objects[i]));
}
