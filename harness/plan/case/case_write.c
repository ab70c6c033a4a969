#include "harness/plan/case/case.h"
#include "harness/plan/case/case_read.h"

#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

#include "harness/plan/case/expectation.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

#define LIST_INDENT 2

/* Errs towards quotes: it knows only a few characters to be harmless. */
static bool reads_as_plain_text(const char *text)
{
	static const char *const special[] = { "null", "true", "false", "yes", "no", "on", "off" };

	if (!isalpha((unsigned char)*text) || text[strlen(text) - 1] == ' ')
		return false;
	for (size_t i = 0; i < COUNT_OF(special); i++) {
		if (strcasecmp(text, special[i]) == 0)
			return false;
	}
	for (; *text; text++) {
		if (!isalnum((unsigned char)*text) && !strchr(" -_./,;=()[]%", *text))
			return false;
	}
	return true;
}

static void write_text(FILE *out, const char *key, const char *text)
{
	char *clean = text_cleaned(text);
	const char *quote = reads_as_plain_text(clean) ? "" : "\"";

	fprintf(out, "%s: %s", key, quote);
	for (const char *at = clean; *at; at++) {
		if (*at == '"' || *at == '\\')
			fputc('\\', out);
		fputc(*at, out);
	}
	fprintf(out, "%s\n", quote);
	free(clean);
}

static void write_covers(FILE *out, const char *covers)
{
	fputs("covers: [", out);
	for (; *covers; covers++) {
		if (*covers == ' ')
			fputc(',', out);
		fputc(*covers, out);
	}
	fputs("]\n", out);
}

static void write_steps(FILE *out, const struct step *steps, size_t count, int indent)
{
	for (size_t i = 0; i < count; i++) {
		const struct step *step = &steps[i];
		int inner = indent + 2 * LIST_INDENT;

		fprintf(out, "%*s- ", indent, "");
		if (step->kind == STEP_REPEAT) {
			fprintf(out, "repeat:\n%*stimes: %" PRIu32 "\n%*ssteps:\n", inner, "",
				step->block.times, inner, "");
			inner += LIST_INDENT;
		} else {
			fprintf(out, "%s%s\n", step_text(step).text,
				step_is_block(step) ? ":" : "");
		}
		if (step_is_block(step)) {
			write_steps(out, step + 1, step->block.body, inner);
			i += step->block.body;
		}
	}
}

void case_write_steps(const struct test_case *test_case, FILE *out)
{
	write_steps(out, test_case->steps, test_case->step_count, LIST_INDENT);
}

static void write_revision(FILE *out, const char *key, int revision)
{
	if (revision)
		fprintf(out, "  %s: \"%d.%d\"\n", key, revision >> 8, revision & 0xff);
}

int case_write(const struct test_case *test_case, FILE *out)
{
	write_text(out, "name", test_case->name);
	if (test_case->about && *test_case->about)
		write_text(out, "about", test_case->about);
	if (test_case->covers && *test_case->covers)
		write_covers(out, test_case->covers);
	for (const struct word *word = window_words; word->text; word++) {
		if (word->value == (int)test_case->during_shutdown)
			write_text(out, "during_shutdown", word->text);
	}
	if (test_case->since.nvme || test_case->since.mi)
		fputs("since:\n", out);
	write_revision(out, "nvme", test_case->since.nvme);
	write_revision(out, "mi", test_case->since.mi);
	fputs("steps:\n", out);
	case_write_steps(test_case, out);
	for (size_t i = 0; i < test_case->expect.count; i++)
		fprintf(out, "%s  - %s\n", i ? "" : "expect:\n",
			expectation_text(&test_case->expect.each[i]).text);
	return fflush(out) != 0 || ferror(out) ? -1 : 0;
}
