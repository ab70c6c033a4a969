/* What the two texts under test require and no rule can see, for the rule reference. */
#pragma once

struct unseen {
	const char *text;
	const char *requirement;
	const char *reason;
};

/* Ended by an entry with no text. */
extern const struct unseen unseen_requirements[];
