#include "drivers/host/real_clock.h"

#include <errno.h>

struct timespec timespec_of(int64_t duration_ns)
{
	return (struct timespec){ duration_ns / NS_PER_S, duration_ns % NS_PER_S };
}

void sleep_ns(int64_t duration_ns)
{
	struct timespec until = timespec_of(monotonic_ns() + duration_ns);

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		;
}

int64_t real_clock_now(const struct real_clock *clock)
{
	return monotonic_ns() - clock->origin_ns;
}

static int64_t port_now(struct clock_port *port)
{
	return real_clock_now((struct real_clock *)port);
}

/* Any sleep would be a gap in the sampling. */
static void port_idle(struct clock_port *port, int64_t until_ns)
{
	(void)port;
	(void)until_ns;
}

struct real_clock real_clock_start(void)
{
	return (struct real_clock){ { port_now, port_idle }, monotonic_ns() };
}
