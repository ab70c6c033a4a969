/*
 * Usage: bare_loop RESOURCE SECONDS
 * Reads CSTS through a sysfs BAR file, and the clock, and nothing else. Prints the gaps as JSON.
 */
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <nvme/types.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "drivers/host/real_clock.h"
#include "harness/runner/gaps.h"

#define PAGE_BYTES 4096

static struct sampling sample(const volatile uint32_t *csts, int64_t duration_ns)
{
	static struct gaps gaps;
	int64_t before_ns = monotonic_ns();
	int64_t end_ns = before_ns + duration_ns;

	while (before_ns < end_ns) {
		int64_t now_ns;

		if (*csts == UINT32_MAX)
			errx(EXIT_FAILURE, "the drive does not answer");
		now_ns = monotonic_ns();
		gaps_add(&gaps, now_ns - before_ns);
		before_ns = now_ns;
	}
	return gaps_summary(&gaps);
}

int main(int argc, char **argv)
{
	struct sampling sampling;
	uint32_t *registers;

	if (argc != 3)
		errx(EXIT_FAILURE, "takes RESOURCE SECONDS");
	registers = mmap(NULL, PAGE_BYTES, PROT_READ, MAP_SHARED, open(argv[1], O_RDONLY), 0);
	if (registers == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map %s", argv[1]);
	sampling = sample(registers + NVME_REG_CSTS / sizeof(*registers),
			  (int64_t)(strtod(argv[2], NULL) * NS_PER_S));
	printf("{\"median_ns\": %" PRId64 ", \"p99_ns\": %" PRId64 ", \"worst_ns\": %" PRId64 "}\n",
	       sampling.median_ns, sampling.p99_ns, sampling.worst_ns);
	return 0;
}
