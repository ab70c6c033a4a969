/* The exit codes that scripts rely on. A signal gives 128 plus its number. */
#pragma once

enum exit_code {
	EXIT_NOTHING_FAILED = 0,
	EXIT_DRIVE_FAILED = 1,
	EXIT_BAD_INPUT = 2,
	EXIT_RIG_ERROR = 3,
	EXIT_NOTHING_TESTED = 4,
	EXIT_SIGNAL_BASE = 128,
};
