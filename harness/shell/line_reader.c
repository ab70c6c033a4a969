#include "harness/shell/line_reader.h"

#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <termios.h>
#include <unistd.h>
#include <wchar.h>

#include "harness/plan/limits.h"
#include "harness/shell/help.h"
#include "harness/util/memory.h"
#include "harness/util/must_exist.h"
#include "reports/terminal/colour.h"

#define HISTORY_LINES 1000
#define END_OF_INPUT_KEY 0x04
#define CLEAR_LINE "\r\033[K"

struct line_reader {
	struct line_waiter *waiter;
	/* Why the latest byte did not come. */
	enum line_status status;
	uint8_t unread[4096];
	size_t unread_at;
	size_t unread_end;

	/* Without a terminal. */
	uint8_t *line;

	/* With one. */
	EditLine *editor;
	History *history;
	FILE *terminal;
	char *prompt;
	/* The user's character set, for this thread and only while it edits. */
	locale_t locale;
	bool is_editing;
};

/* After Ctrl-Z the user's own shell has put the terminal back to whole lines. */
static void retake_terminal(struct line_reader *reader)
{
	struct termios modes;

	if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, &modes) < 0 ||
	    !(modes.c_lflag & ICANON))
		return;
	el_set(reader->editor, EL_PREP_TERM, 0);
	el_set(reader->editor, EL_PREP_TERM, 1);
	el_set(reader->editor, EL_REFRESH);
}

/* Returns -1, and sets `status`, if none comes. */
static int next_byte(struct line_reader *reader)
{
	while (reader->unread_at == reader->unread_end) {
		ssize_t length;

		reader->status = reader->waiter->wait(reader->waiter);
		if (reader->status == LINE_PENDING) {
			if (reader->is_editing)
				retake_terminal(reader);
			continue;
		}
		if (reader->status != LINE_READ)
			return -1;
		/* Pasted lines stay with the terminal, so that Ctrl-C drops them too. */
		length = read(STDIN_FILENO, reader->unread,
			      reader->editor ? 1 : sizeof(reader->unread));
		if (length < 0 && (errno == EINTR || errno == EAGAIN))
			continue;
		if (length <= 0) {
			reader->status = LINE_INPUT_ENDED;
			return -1;
		}
		reader->unread_at = 0;
		reader->unread_end = (size_t)length;
	}
	return reader->unread[reader->unread_at++];
}

static struct line_reader *reader_of(EditLine *editor)
{
	void *reader = NULL;

	el_get(editor, EL_CLIENTDATA, &reader);
	return reader;
}

static char *prompt_of(EditLine *editor)
{
	return reader_of(editor)->prompt;
}

static int next_character(EditLine *editor, wchar_t *character)
{
	const LineInfoW *typed = el_wline(editor);
	mbstate_t state = { 0 };
	size_t length;

	do {
		int byte = next_byte(reader_of(editor));

		if (byte < 0)
			return -1;
		/* A Ctrl-D that was typed ahead, while a step ran, arrives as a NUL. */
		if (!byte && typed->buffer == typed->lastchar)
			byte = END_OF_INPUT_KEY;
		length = mbrtowc(character, &(char){ (char)byte }, 1, &state);
		if (length == (size_t)-1)
			state = (mbstate_t){ 0 };
	} while (length > 1);
	return 1;
}

static unsigned char complete(EditLine *editor, int key)
{
	const LineInfo *line = el_line(editor);
	char *typed = must_format("%.*s", (int)(line->cursor - line->buffer), line->buffer);
	struct shell_completion found = shell_complete(typed);

	(void)key;
	free(typed);
	if (*found.addition)
		return el_insertstr(editor, found.addition) < 0 ? CC_ERROR : CC_REFRESH;
	if (!*found.choices)
		return CC_ERROR;
	fprintf(reader_of(editor)->terminal, "\n%s\n", found.choices);
	return CC_REDISPLAY;
}

static void open_editor(struct line_reader *reader, const char *name)
{
	EditLine *editor;
	HistEvent event;

	reader->prompt = must_format("%s> ", name);
	reader->locale = newlocale(LC_CTYPE_MASK, "", NULL) ?: newlocale(LC_CTYPE_MASK, "C", NULL);
	uselocale(reader->locale);
	reader->editor = editor = must_exist(el_init("lastgasp", stdin, reader->terminal, stderr));
	reader->history = must_exist(history_init());
	history(reader->history, &event, H_SETSIZE, HISTORY_LINES);
	history(reader->history, &event, H_SETUNIQUE, 1);
	el_set(editor, EL_CLIENTDATA, reader);
	el_set(editor, EL_EDITOR, "emacs");
	el_set(editor, EL_PROMPT, prompt_of);
	el_set(editor, EL_HIST, history, reader->history);
	el_set(editor, EL_GETCFN, next_character);
	/* The narrow call would leak its copies of both strings. */
	el_wset(editor, EL_ADDFN, L"complete", L"Complete a step", complete);
	el_set(editor, EL_BIND, "^I", "complete", NULL);
	el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
	el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
	el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
	el_source(editor, NULL);
	uselocale(LC_GLOBAL_LOCALE);
}

struct line_reader *line_reader_new(FILE *out, const char *name, struct line_waiter *waiter)
{
	struct line_reader *reader = must_alloc(1, sizeof(*reader));

	reader->waiter = waiter;
	reader->terminal = isatty(fileno(out)) ? out : stderr;
	if (isatty(STDIN_FILENO) && isatty(fileno(reader->terminal)))
		open_editor(reader, name);
	else
		reader->line = must_alloc(PLAN_MAX_FILE_BYTES + 1, 1);
	return reader;
}

void line_reader_free(struct line_reader *reader)
{
	if (reader->editor) {
		el_end(reader->editor);
		history_end(reader->history);
	}
	if (reader->locale)
		freelocale(reader->locale);
	free(reader->prompt);
	free(reader->line);
	free(reader);
}

static enum line_status edit_line(struct line_reader *reader, struct bytes *line)
{
	const char *text;
	HistEvent event;
	int count;

	uselocale(reader->locale);
	el_resize(reader->editor);
	/* libedit would show the prompt first, and a key could come in between. */
	el_set(reader->editor, EL_PREP_TERM, 1);
	reader->status = LINE_READ;
	reader->is_editing = true;
	text = el_gets(reader->editor, &count);
	reader->is_editing = false;
	el_set(reader->editor, EL_PREP_TERM, 0);
	if (text && reader->status == LINE_READ && text[strspn(text, " \t\n")]) {
		char *entry = must_format("%.*s", (int)strcspn(text, "\n"), text);

		history(reader->history, &event, H_ENTER, entry);
		free(entry);
	}
	uselocale(LC_GLOBAL_LOCALE);
	if (text && reader->status == LINE_READ) {
		*line = (struct bytes){ (const uint8_t *)text, strlen(text) };
		return LINE_READ;
	}
	fputs(reader->status == LINE_DISCARDED ? "^C\n" : "\n", reader->terminal);
	fflush(reader->terminal);
	return reader->status == LINE_DISCARDED ? LINE_DISCARDED : LINE_INPUT_ENDED;
}

static enum line_status read_line(struct line_reader *reader, struct bytes *line)
{
	int byte;

	*line = (struct bytes){ reader->line, 0 };
	while ((byte = next_byte(reader)) >= 0 && byte != '\n') {
		if (line->length <= PLAN_MAX_FILE_BYTES)
			reader->line[line->length++] = (uint8_t)byte;
	}
	/* The last line of a file needs no end. */
	return byte == '\n' || (reader->status == LINE_INPUT_ENDED && line->length)
		       ? LINE_READ
		       : reader->status;
}

enum line_status line_reader_next(struct line_reader *reader, struct bytes *line)
{
	return reader->editor ? edit_line(reader, line) : read_line(reader, line);
}

void line_reader_print(struct line_reader *reader, FILE *out, const char *text)
{
	if (reader->is_editing) {
		fputs(stream_is_live(reader->terminal) ? CLEAR_LINE : "\n", reader->terminal);
		fflush(reader->terminal);
	}
	fputs(text, out);
	fflush(out);
	if (reader->is_editing)
		el_set(reader->editor, EL_REFRESH);
}
