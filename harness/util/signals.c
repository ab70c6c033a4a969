#include "harness/util/signals.h"

#include "harness/util/bytes.h"

static const int stopping_signals[] = { SIGINT, SIGTERM, SIGHUP };

/* A handler has no other way to reach the program. */
static volatile sig_atomic_t caught;

static atomic_uint interrupts;

static void note(int number)
{
	if (!caught)
		caught = number;
}

static void count_interrupt(int number)
{
	(void)number;
	interrupts++;
}

static void do_nothing(int number)
{
	(void)number;
}

static void handle(int number, void (*handler)(int))
{
	struct sigaction action = { .sa_handler = handler, .sa_flags = SA_RESTART };
	struct sigaction before;

	if (number == SIGHUP && sigaction(number, NULL, &before) == 0 &&
	    before.sa_handler == SIG_IGN)
		return;
	sigaction(number, &action, NULL);
}

const volatile sig_atomic_t *signals_catch(void)
{
	for (size_t i = 0; i < COUNT_OF(stopping_signals); i++)
		handle(stopping_signals[i], note);
	/* Unlike SIG_IGN, a handler is not inherited by a power command. */
	handle(SIGPIPE, do_nothing);
	handle(SIGXFSZ, do_nothing);
	return &caught;
}

const atomic_uint *signals_count_interrupts(void)
{
	handle(SIGINT, count_interrupt);
	return &interrupts;
}

void signals_act_as_if(int number)
{
	note(number);
}

void signals_release(void)
{
	for (size_t i = 0; i < COUNT_OF(stopping_signals); i++)
		handle(stopping_signals[i], SIG_DFL);
}
