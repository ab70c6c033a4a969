#include "harness/util/random.h"
#include "tests/mi/stand.h"

#define STEPS 50

static struct mi_request any_request(struct random *random)
{
	const struct mi_request choices[] = {
		log_on_slot(0),
		health_poll(),
		mi_command(MI_OPCODE_RESET, 0, 0),
		mi_primitive(random_below(random, MI_PRIMITIVE_REPLAY + 1), 0),
		mi_primitive(MI_PRIMITIVE_REPLAY, 0),
	};
	struct mi_request request = choices[random_below(random, COUNT_OF(choices))];

	request.fields.slot = random_below(random, MI_SLOTS);
	request.hold = random_one_in(random, 4);
	return request;
}

static const struct fake_request *recent_request(const struct stand *stand, struct random *random)
{
	return stand_latest(stand) - random_below(random, min_i64(stand->bus.request_count, 4));
}

static void reply_anyhow(struct stand *stand, struct random *random)
{
	const struct fake_request *request = recent_request(stand, random);
	const struct bytes choices[] = {
		success_for(request),
		primitive_result(request, 1),
		response_to(request, "01 00 0300"),
		pattern(1 + random_below(random, 100)),
	};

	if (random_one_in(random, 3))
		request = recent_request(stand, random);
	stand_reply(stand, request, choices[random_below(random, COUNT_OF(choices))]);
}

/* The stand's sink checks the order of events, and `stand_end` that nothing is left open. */
TEST_EACH(every_request_ends_once_whatever_the_drive_and_the_host_do, 60)
{
	struct stand *stand = _i % 2 ? stand_new_with_kernel_mctp() : stand_new();
	struct random random = { _i };

	stand_send(stand, health_poll());
	for (int step = 0; step < STEPS; step++) {
		if (random_one_in(&random, 2))
			stand_queue(stand, any_request(&random));
		if (random_one_in(&random, 20))
			mi_forget(stand->mi);
		if (random_one_in(&random, 20))
			stand->bus.nacks = random_below(&random, 20);
		stand_run(stand,
			  random_below(&random, random_one_in(&random, 20) ? MS(2000) : MS(9)));
		reply_anyhow(stand, &random);
	}
	stand_end(stand);
}
