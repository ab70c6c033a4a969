/* The signals that ask a run to stop. */
#pragma once

#include <signal.h>
#include <stdatomic.h>

/*
 * From now on SIGINT, SIGTERM and SIGHUP only set the number that this returns, and a closed pipe
 * or a file size limit is an error from `write`. Under nohup, SIGHUP stays ignored.
 */
const volatile sig_atomic_t *signals_catch(void);

/* For a terminal on which Ctrl-C cancels one thing: from now on SIGINT only adds to this count. */
const atomic_uint *signals_count_interrupts(void);

/* Sets the number that `signals_catch` returned, as that signal would. */
void signals_act_as_if(int number);

/* Lets those three end the process again. */
void signals_release(void);
