#include "harness/pages/page.h"

int page_check_length(struct bytes page, size_t bytes, const char *name, struct problem *problem)
{
	if (page.length < bytes)
		return problem_set(problem, "byte %zu: the page is cut off; %s has %zu bytes",
				   page.length, name, bytes);
	if (page.length > bytes)
		return problem_set(problem,
				   "byte %zu: %s ends here, but more follows; is it another page?",
				   bytes, name);
	return 0;
}
