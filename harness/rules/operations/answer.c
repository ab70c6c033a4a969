#include "harness/rules/operations/answer.h"

static bool met_other_state(const struct world *world, const struct exchange *exchange)
{
	const struct registers *target = &world->functions[exchange->controller].registers;
	struct span whole = { exchange->began_ns, exchange->ended.last_ns };

	return exchange->disturbed || exchange->maybe_in_shutdown ||
	       !world_surely_no_reset(world, exchange->controller, whole) ||
	       !track_surely(&target->ready, TRACK_YES, whole);
}

static uint16_t status_of(const struct exchange *exchange)
{
	if (exchange->mi_status == MI_STATUS_SANITIZE_IN_PROGRESS)
		return NVME_SC_SANITIZE_IN_PROGRESS;
	return exchange->mi_status ? NVME_SC_INVALID_OPCODE : exchange->status;
}

struct command_answer answer_of_exchange(const struct world *world, const struct exchange *exchange)
{
	const struct oob_request_event *request = &exchange->request;
	struct command_answer answer = {
		.command = { .controller = exchange->controller,
			     .submit = { .opcode = request->opcode,
					 .nsid = request->nsid,
					 .cdw10 = request->word0,
					 .cdw11 = request->word1,
					 .cdw12 = request->cdw12,
					 .cdw13 = request->cdw13 },
			     .submitted = { exchange->began_ns, exchange->sent.last_ns },
			     .used = true,
			     .complete = true,
			     .status = status_of(exchange),
			     .result = exchange->result,
			     .completed = exchange->ended },
		.out_of_band = true,
		.mi_status = exchange->mi_status,
		.in_other_state = met_other_state(world, exchange),
	};

	/* The bus is slow, so a page may be older than a command that has come and gone since. */
	if (!answer.in_other_state && !request->data_offset &&
	    world->operations.touched_ns <= exchange->began_ns)
		answer.data = inband_returned(&answer.command, exchange->data);
	return answer;
}
