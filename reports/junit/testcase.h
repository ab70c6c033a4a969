/* One <testcase>: what a CI server is told of a case. */
#pragma once

#include <libxml/xmlwriter.h>

#include "reports/report.h"

enum junit_outcome {
	JUNIT_PASSED,
	JUNIT_SKIPPED,
	JUNIT_FAILURE,
	JUNIT_ERROR,
	JUNIT_OUTCOMES,
};

struct testcase {
	enum junit_outcome outcome;
	/* A rule's name, or a word such as "inconclusive". */
	const char *type;
	/* One line, and the whole story. The test case owns both. */
	char *message;
	char *details;
	int64_t duration_ns;
};

struct testcase testcase_of(const struct judged_case *judged);
void testcase_clear(struct testcase *testcase);
void testcase_write(xmlTextWriter *xml, const char *slot, const char *name,
		    const struct testcase *testcase);

/* A writer of XML onto a stream that outlives it. */
xmlTextWriter *xml_open(FILE *out);
void xml_attribute(xmlTextWriter *xml, const char *name, const char *value);

/* In seconds, with the three decimals that Jenkins allows. */
void xml_time(xmlTextWriter *xml, int64_t duration_ns);
