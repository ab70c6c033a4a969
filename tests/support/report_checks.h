/* Reading a folder of reports with tools that this project did not write. */
#pragma once

#include "tests/support/program.h"

const char *report_text(const char *folder, const char *name);
struct json_object *report_results(const char *folder);

/* The value of an XPath expression over junit.xml, as text. */
const char *junit_value(const char *folder, const char *expression);
int junit_count(const char *folder, const char *nodes);

/* Against the schema where that is at hand; and with unique names and counts that add up. */
void assert_junit_valid(const char *folder);

/* Against the schemas where they are at hand; and in order, with a legal ending. */
void assert_ocp_valid(const char *folder);

/* sigrok-cli reads every VCD in the folder without complaint. Returns how many there are. */
int assert_waveforms_readable(const char *folder);

void assert_same_files(const char *folder, const char *other);
