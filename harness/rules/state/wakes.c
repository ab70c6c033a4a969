#include "harness/rules/state/world.h"

static uint64_t epoch_of(const struct world *world)
{
	uint64_t epoch = 0;

	for (int i = 0; i < world_controllers(world); i++) {
		const struct function_state *function = &world->functions[i];

		epoch += function->shutdowns.latest.number + function->registers.enables;
	}
	return epoch;
}

static bool all_in_use(const struct world *world)
{
	for (int i = 0; i < world_controllers(world); i++)
		if (!track_is(&world->functions[i].shutdowns.in_use, TRACK_YES))
			return false;
	return true;
}

static struct exchange without_data(const struct exchange *exchange)
{
	struct exchange kept = *exchange;

	kept.data = (struct bytes){ 0 };
	return kept;
}

static void abandon(struct wakes *wakes, const struct exchange *exchange)
{
	if (!wakes->abandoned || exchange->began_ns < wakes->abandoned_since_ns)
		wakes->abandoned_since_ns = exchange->began_ns;
	wakes->abandoned = true;
}

/* Base 2.1, Figure 84, only allows a command to need the media. These can succeed on RAM alone. */
static bool may_leave_media_asleep(const struct oob_request_event *request)
{
	if (request->opcode == nvme_admin_dev_self_test)
		return !request->nsid || bits_of(request->word0, 3, 0) == NVME_DST_STC_ABORT;
	return request->opcode == nvme_admin_security_recv ||
	       request->opcode == nvme_admin_fw_download;
}

static void take_waker(struct world *world, const struct exchange *exchange)
{
	struct wakes *wakes = &world->wakes;
	uint32_t shst = 0;
	bool after_every_request = true;

	for (int i = 0; i < world_controllers(world); i++) {
		shst |= world_shst(world, i, exchange->window);
		after_every_request &= span_surely_before(
			world->functions[i].shutdowns.latest.requested, exchange->window);
	}
	world->changes.first_wake = !wakes->maybe && !wakes->abandoned;
	wakes->maybe = true;
	wakes->waker = without_data(exchange);
	if (exchange_was_served(exchange) && !exchange->disturbed && after_every_request &&
	    !may_leave_media_asleep(&exchange->request)) {
		wakes->surely |= !(shst & ~SHST_SHUTDOWN);
		wakes->surely_after_complete |= shst == SHST_COMPLETE;
	}
}

static void take_exchange(struct world *world, const struct exchange *exchange)
{
	struct wakes *wakes = &world->wakes;
	bool in_shutdown = world_maybe_in_shutdown(world, exchange->window);

	if (exchange->state == EXCHANGE_NOT_ACKNOWLEDGED)
		return;
	if (exchange_was_aborted(exchange)) {
		if (in_shutdown)
			wakes->aborted = without_data(exchange);
	} else if (!exchange->accesses_media) {
		if (exchange->ish && exchange->state == EXCHANGE_ANSWERED &&
		    !(exchange->shst & ~SHST_SHUTDOWN))
			wakes->ish_without_media = without_data(exchange);
	} else {
		bool answered = exchange->state == EXCHANGE_ANSWERED;

		wakes->media_used_ns = max_i64(wakes->media_used_ns,
					       answered ? exchange->ended.last_ns : NEVER_NS);
		if (exchange->ish && (in_shutdown || !answered))
			take_waker(world, exchange);
		if (exchange->ish && !answered)
			abandon(wakes, exchange);
	}
}

void wakes_update(struct world *world, const struct event *event)
{
	struct wakes *wakes = &world->wakes;
	uint64_t epoch = epoch_of(world);
	bool has_any = wakes->maybe || wakes->aborted.state || wakes->ish_without_media.state;

	if (event->kind == EVENT_POWER && event->power.on)
		*wakes = (struct wakes){ 0 };
	else if (has_any && all_in_use(world))
		*wakes = (struct wakes){ .abandoned = wakes->abandoned,
					 .abandoned_since_ns = wakes->abandoned_since_ns,
					 .waker = wakes->waker };
	if (wakes->epoch != epoch) {
		wakes->epoch = epoch;
		wakes->surely = wakes->surely_after_complete = false;
	}
	if (world->changes.exchange)
		take_exchange(world, world->changes.exchange);
}

struct wakes wakes_at_cut(const struct world *world, struct span when)
{
	struct wakes wakes = world->wakes;

	for (int i = 0; i < EXCHANGES_KEPT; i++) {
		const struct exchange *exchange = &world->exchanges.recent[i];

		if (exchange->state != EXCHANGE_OPEN || !exchange->accesses_media)
			continue;
		wakes.media_used_ns = NEVER_NS;
		if (exchange->ish) {
			abandon(&wakes, exchange);
			wakes.waker = *exchange;
		}
	}
	if (wakes.abandoned) {
		struct span since = { wakes.abandoned_since_ns, when.last_ns };

		wakes.media_used_ns = NEVER_NS;
		wakes.maybe |= world_maybe_in_shutdown(world, since);
	}
	return wakes;
}
