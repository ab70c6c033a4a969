#include "reports/terminal/colour.h"

#include <stdlib.h>
#include <unistd.h>

bool stream_is_live(FILE *out)
{
	const char *terminal = getenv("TERM");

	return isatty(fileno(out)) && !(terminal && strcmp(terminal, "dumb") == 0);
}

bool stream_takes_colour(FILE *out)
{
	const char *refusal = getenv("NO_COLOR");

	return stream_is_live(out) && !(refusal && *refusal);
}

struct phrase painted_verdict(enum verdict verdict, bool colour)
{
	static const char *const renditions[VERDICT_COUNT] = {
		[VERDICT_SKIP] = "2",	 [VERDICT_PASS] = "32",	  [VERDICT_INCONCLUSIVE] = "36",
		[VERDICT_WARN] = "1;33", [VERDICT_FAIL] = "1;31", [VERDICT_ERROR] = "1;35",
	};

	if (!colour)
		return capital_verdict(verdict);
	return phrase("\033[%sm%s\033[0m", renditions[verdict], capital_verdict(verdict).text);
}
