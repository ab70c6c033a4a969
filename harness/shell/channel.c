#include "harness/shell/channel.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "harness/util/memory.h"
#include "harness/util/monotonic.h"
#include "harness/util/must_exist.h"

/* Both threads look for a signal this often. */
#define MOMENT_MS 20
/* A reader that has stopped must not fill the host's memory. */
#define MOST_WAITING_BYTES (64L << 20)

struct channel {
	_Atomic enum shell_phase phase;
	struct shell_request *_Atomic request;
	atomic_bool cancel;
	sem_t posted;
	/* An eventfd, which wakes the terminal's thread. */
	int wakeup;

	pthread_mutex_t lock;
	FILE *stream;
	char *text;
	size_t length;
	/* Where the text that is being printed began. */
	long mark;
	bool has_dropped_text;
};

static void open_stream(struct channel *channel)
{
	channel->stream = must_exist(open_memstream(&channel->text, &channel->length));
	channel->has_dropped_text = false;
}

struct channel *channel_new(struct problem *problem)
{
	int wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	struct channel *channel;

	if (wakeup < 0) {
		problem_say(problem, "cannot make an event descriptor: %s", strerror(errno));
		return NULL;
	}
	channel = must_alloc(1, sizeof(*channel));
	channel->wakeup = wakeup;
	sem_init(&channel->posted, 0, 0);
	pthread_mutex_init(&channel->lock, NULL);
	open_stream(channel);
	return channel;
}

void channel_free(struct channel *channel)
{
	fclose(channel->stream);
	free(channel->text);
	pthread_mutex_destroy(&channel->lock);
	sem_destroy(&channel->posted);
	close(channel->wakeup);
	free(channel);
}

enum shell_phase channel_phase(const struct channel *channel)
{
	return channel->phase;
}

void channel_set_phase(struct channel *channel, enum shell_phase phase)
{
	channel->phase = phase;
	eventfd_write(channel->wakeup, 1);
}

FILE *channel_begin_text(struct channel *channel)
{
	pthread_mutex_lock(&channel->lock);
	channel->mark = ftell(channel->stream);
	return channel->stream;
}

void channel_end_text(struct channel *channel)
{
	if (channel->mark > MOST_WAITING_BYTES) {
		fseek(channel->stream, channel->mark, SEEK_SET);
		channel->has_dropped_text = true;
	}
	if (!channel->mark && ftell(channel->stream))
		eventfd_write(channel->wakeup, 1);
	pthread_mutex_unlock(&channel->lock);
}

struct shell_request *channel_next_request(struct channel *channel, bool may_sleep)
{
	if (may_sleep) {
		int64_t until_ns = monotonic_ns() + MOMENT_MS * NS_PER_MS;

		sem_clockwait(&channel->posted, CLOCK_MONOTONIC,
			      &(struct timespec){ until_ns / NS_PER_S, until_ns % NS_PER_S });
	}
	return channel->request;
}

void channel_answer(struct channel *channel)
{
	channel->request = NULL;
	eventfd_write(channel->wakeup, 1);
}

const atomic_bool *channel_cancel_flag(const struct channel *channel)
{
	return &channel->cancel;
}

void channel_post(struct channel *channel, struct shell_request *request)
{
	channel->cancel = false;
	channel->request = request;
	sem_post(&channel->posted);
}

bool channel_is_answered(const struct channel *channel)
{
	return !channel->request;
}

void channel_cancel(struct channel *channel)
{
	channel->cancel = true;
}

char *channel_take_text(struct channel *channel)
{
	char *text = NULL;

	pthread_mutex_lock(&channel->lock);
	if (channel->has_dropped_text)
		fputs("The output was not read, so some is left out; the timeline has it all.\n",
		      channel->stream);
	if (ftell(channel->stream)) {
		fclose(channel->stream);
		text = channel->text;
		text[channel->length] = '\0';
		open_stream(channel);
	}
	pthread_mutex_unlock(&channel->lock);
	return text;
}

bool channel_wait(struct channel *channel, int input)
{
	struct pollfd sources[] = { { .fd = channel->wakeup, .events = POLLIN },
				    { .fd = input, .events = POLLIN } };
	eventfd_t count;

	if (poll(sources, COUNT_OF(sources), MOMENT_MS) <= 0)
		return false;
	if (sources[0].revents)
		eventfd_read(channel->wakeup, &count);
	return sources[1].revents;
}
