/* The signals that ask a run to stop. */
#pragma once

#include <signal.h>

/*
 * From now on SIGINT, SIGTERM and SIGHUP only set the number that this returns, and a closed pipe
 * or a file size limit is an error from `write`. Under nohup, SIGHUP stays ignored.
 */
const volatile sig_atomic_t *signals_catch(void);

/* Lets those three end the process again. */
void signals_release(void);
