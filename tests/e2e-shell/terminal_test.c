#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define UP "\033[A"
#define LEFT "\033[D"
#define BACKSPACE "\177"
#define CTRL_A "\001"
#define CTRL_C "\003"
#define CTRL_D "\004"
#define CTRL_R "\022"
#define PROMPT "bay> "
#define SILENCE_MS 30000

struct terminal {
	int file;
	pid_t pid;
	const char *out;
	char screen[1 << 16];
	size_t length;
	/* How much of it has been matched. */
	size_t seen;
};

/* False once the program has closed the terminal. The older half makes way for more. */
static bool read_more(struct terminal *terminal)
{
	struct pollfd readable = { .fd = terminal->file, .events = POLLIN };
	size_t half = sizeof(terminal->screen) / 2;
	ssize_t count;

	if (terminal->length > half + half / 2) {
		memmove(terminal->screen, terminal->screen + half, terminal->length - half + 1);
		terminal->length -= half;
		terminal->seen = terminal->seen > half ? terminal->seen - half : 0;
	}
	ck_assert_msg(poll(&readable, 1, SILENCE_MS) == 1, "nothing follows %.1000s",
		      terminal->screen + terminal->seen);
	count = read(terminal->file, terminal->screen + terminal->length, half / 4);
	/* libedit pads its escape sequences with NULs. */
	for (ssize_t i = 0; i < count; i++, terminal->length++) {
		if (!terminal->screen[terminal->length])
			terminal->screen[terminal->length] = '.';
	}
	terminal->screen[terminal->length] = '\0';
	return count > 0;
}

static void expect(struct terminal *terminal, const char *text)
{
	const char *found;

	while (!(found = strstr(terminal->screen + terminal->seen, text)))
		ck_assert_msg(read_more(terminal), "no \"%s\" in %.1000s", text,
			      terminal->screen + terminal->seen);
	terminal->seen = (size_t)(found - terminal->screen) + strlen(text);
}

static void type(const struct terminal *terminal, const char *keys)
{
	ck_assert_int_eq(write(terminal->file, keys, strlen(keys)), (ssize_t)strlen(keys));
}

/* Types the keys, and waits for the answer and the next prompt. */
static void enter(struct terminal *terminal, const char *keys, const char *answer)
{
	type(terminal, keys);
	expect(terminal, answer);
	expect(terminal, PROMPT);
}

/* With a `campaign`, it is `run --shell`. */
static struct terminal *open_terminal(const char *bench, const char *campaign)
{
	struct terminal *terminal = test_keep(must_alloc(1, sizeof(*terminal)));
	const char *program = lastgasp_path();

	terminal->out = fresh_folder();
	terminal->pid = forkpty(&terminal->file, NULL, NULL,
				&(struct winsize){ .ws_row = 24, .ws_col = 120 });
	ck_assert_int_ge(terminal->pid, 0);
	if (!terminal->pid) {
		setenv("TERM", "vt100", 1);
		setenv("LC_ALL", "C.UTF-8", 1);
		setenv("NO_COLOR", "1", 1);
		setenv("EDITRC", "/dev/null", 1);
		execl(program, program, campaign ? "run" : "shell", "--bench", bench, "--out",
		      terminal->out, campaign, "--shell", NULL);
		_exit(127);
	}
	expect(terminal, PROMPT);
	return terminal;
}

/* Returns the exit code. The terminal has to be back in its usual modes. */
static int finish(struct terminal *terminal)
{
	struct termios modes;
	int status;

	while (read_more(terminal))
		;
	ck_assert_int_eq(waitpid(terminal->pid, &status, 0), terminal->pid);
	ck_assert_int_eq(tcgetattr(terminal->file, &modes), 0);
	ck_assert((modes.c_lflag & (ICANON | ECHO)) == (ICANON | ECHO));
	close(terminal->file);
	ck_assert(WIFEXITED(status));
	return WEXITSTATUS(status);
}

static const char *steps_typed(const struct terminal *terminal)
{
	const char *path = test_keep(must_format("%s/bay/shell.yaml", terminal->out));

	return strstr(test_read(path, NULL), "steps:\n") + strlen("steps:\n");
}

TEST(a_line_can_be_edited_completed_and_recalled)
{
	struct terminal *terminal = open_terminal(virtual_bench(""), NULL);

	enter(terminal, "ait: 19ms" LEFT LEFT BACKSPACE "2" CTRL_A "w\r", "s  wait: 12ms");
	enter(terminal, "shu\tab\t\r", "SHN=10b");
	enter(terminal, UP UP "\r", "s  wait: 12ms");
	enter(terminal, "wait: 3\r", "stdin:4:7: \"3\" has no unit");
	enter(terminal, UP "µs\r", "s  wait: 3us");
	enter(terminal, CTRL_R "abr\r", "s  shutdown: abrupt");
	type(terminal, CTRL_D);
	ck_assert_int_eq(finish(terminal), 0);
	ck_assert_str_eq(steps_typed(terminal),
			 "  - wait: 12ms\n  - shutdown: abrupt\n  - wait: 12ms\n"
			 "  - wait: 3us\n  - shutdown: abrupt\n");
}

TEST(ctrl_c_drops_the_line_or_stops_the_steps_and_the_shell_goes_on)
{
	struct terminal *terminal = open_terminal(virtual_bench(""), NULL);

	type(terminal, "power: off");
	expect(terminal, "power: off");
	enter(terminal, CTRL_C, "^C");
	type(terminal, "repeat: {times: 1000000, steps: [wait: 24h]}\r");
	expect(terminal, "s  wait: 24h");
	enter(terminal, CTRL_C, "Cancelled");
	type(terminal, "load: 1000000000\rpower: off\r");
	expect(terminal, "s  load: 1000000000");
	enter(terminal, CTRL_C, "the load has ended");
	/* That has dropped the line which was pasted after the load. */
	enter(terminal, "counters\r", "Power Cycles 1, Unsafe Shutdowns 0");
	type(terminal, "exit\r");
	ck_assert_int_eq(finish(terminal), 0);
	assert_contains(terminal->screen, "a step was cancelled");
	ck_assert(!text_contains(steps_typed(terminal), "power"));
}

TEST(a_second_ctrl_c_ends_a_step_that_cannot_stop_midway_and_the_shell_with_it)
{
	struct terminal *terminal = open_terminal(virtual_bench("blocks: 20000000"), NULL);

	type(terminal, "fill\r");
	expect(terminal, "s  fill");
	type(terminal, CTRL_C);
	expect(terminal, "Ctrl-C again");
	type(terminal, CTRL_C);
	ck_assert_int_eq(finish(terminal), 128 + SIGINT);
	assert_contains(terminal->screen, "interrupted by signal 2");
}

TEST(a_signal_at_the_prompt_ends_it_with_its_reports)
{
	struct terminal *terminal = open_terminal(virtual_bench(""), NULL);

	enter(terminal, "fru\r", "the FRU device answers");
	kill(terminal->pid, SIGTERM);
	ck_assert_int_eq(finish(terminal), 128 + SIGTERM);
	assert_contains(terminal->screen, "Reports: ");
}

TEST(a_run_that_stops_at_a_failure_hands_over_the_terminal)
{
	struct terminal *terminal =
		open_terminal(virtual_bench("faults: [pel.oob-bit]"), "ish/wakes-media");

	assert_contains(terminal->screen, "has the out-of-band bit clear");
	enter(terminal, CTRL_C, "^C");
	enter(terminal, "command: smart-log\r", "Unsafe shutdowns          1");
	type(terminal, CTRL_D);
	ck_assert_int_eq(finish(terminal), 1);
}

TEST(in_real_time_a_wait_can_be_cancelled_and_qemus_lost_count_is_found)
{
	struct terminal *terminal = open_terminal(
		test_write("qemu.yaml",
			   "slots: [{name: bay, qemu: {size: 16MiB}, power: {off_time: 10ms}}]"),
		NULL);

	type(terminal, "wait: 2h\r");
	expect(terminal, "s  wait: ");
	enter(terminal, CTRL_C, "Cancelled");
	enter(terminal, "power: off\r", "the link is down");
	enter(terminal, "power: on\r", "FAIL  smart.power-cycles");
	enter(terminal, "command: identify\r", "QEMU NVMe Ctrl");
	type(terminal, "shutdown: normal\r");
	expect(terminal, "SHST=10b");
	type(terminal, CTRL_D);
	ck_assert_int_eq(finish(terminal), 1);
}
