/* How the puppet serves a command when the test does not step in. */
#include <libnvme.h>

#include "tests/support/puppet.h"
#include "tests/support/test.h"

static uint64_t page_address(struct puppet *puppet, const struct puppet_command *command,
			     size_t index, bool has_list)
{
	uint64_t address = command->prp[index > 0];

	if (index && has_list)
		address = get_le64(puppet_memory(puppet, address + 8 * (index - 1), 8));
	PUPPET_INSIST(!index || address % puppet_page_bytes(puppet) == 0, "a PRP has an offset");
	return address;
}

/* Moves `bytes` between `data` and the command's pages. */
static int move(struct puppet *puppet, const struct puppet_command *command, uint8_t *data,
		size_t bytes, bool to_host)
{
	size_t page = puppet_page_bytes(puppet);
	bool has_list = command->prp[0] % page + bytes > 2 * page;

	PUPPET_INSIST(!puppet->mdts || bytes <= page << puppet->mdts, "%zu exceeds MDTS", bytes);
	if (bytes > puppet->largest_transfer_bytes)
		puppet->largest_transfer_bytes = bytes;
	for (size_t done = 0, index = 0; done < bytes; index++) {
		uint64_t address = page_address(puppet, command, index, has_list);
		size_t step = min_i64((int64_t)(page - address % page), (int64_t)(bytes - done));
		uint8_t *host = puppet_memory(puppet, address, step);

		memcpy(to_host ? host : data + done, to_host ? data + done : host, step);
		done += step;
	}
	return NVME_SC_SUCCESS;
}

static uint64_t wide(const struct puppet_command *command, int low_cdw)
{
	return command->cdw[low_cdw] | (uint64_t)command->cdw[low_cdw + 1] << 32;
}

static int serve_event_log(struct puppet *puppet, const struct puppet_command *command,
			   size_t bytes)
{
	uint32_t action = bits_of(command->cdw[10], 9, 8);
	uint64_t offset = wide(command, 12);

	if (action == NVME_PEVENT_LOG_RELEASE_CTX) {
		puppet->has_log_context = false;
		return NVME_SC_SUCCESS;
	}
	if (puppet->has_log_context != (action == NVME_PEVENT_LOG_READ))
		return NVME_SC_CMD_SEQ_ERROR;
	puppet->has_log_context = true;
	if (puppet->serves_past_log_end && offset <= puppet->log.length)
		bytes = min_i64((int64_t)bytes, (int64_t)(puppet->log.length - offset));
	if (offset % 4 || offset + bytes > puppet->log.length + 3)
		return NVME_SC_INVALID_FIELD;
	return move(puppet, command, (uint8_t *)puppet->log.data + offset, bytes, true);
}

static int serve_log(struct puppet *puppet, const struct puppet_command *command)
{
	size_t bytes = ((size_t)bits_of(wide(command, 10), 47, 16) + 1) * 4;
	uint8_t log = bits_of(command->cdw[10], 7, 0);

	if (log == NVME_LOG_LID_PERSISTENT_EVENT)
		return serve_event_log(puppet, command, bytes);
	return move(puppet, command,
		    log == NVME_LOG_LID_SMART ? puppet->smart_page : puppet->ocp_page,
		    sizeof(puppet->smart_page), true);
}

static int serve_queue_command(struct puppet *puppet, const struct puppet_command *command)
{
	struct puppet_queue *queue = &puppet->queues[bits_of(command->cdw[10], 15, 0)];
	uint32_t entries = bits_of(command->cdw[10], 31, 16) + 1;

	PUPPET_INSIST(entries <= bits_of(puppet->cap, 15, 0) + 1, "a queue exceeds MQES");
	PUPPET_INSIST(command->prp[0] % puppet_page_bytes(puppet) == 0, "a ring is not aligned");
	if (command->opcode == nvme_admin_create_cq && !queue->has_cq) {
		*queue = (struct puppet_queue){ .has_cq = true, .entries = entries, .phase = true };
		queue->cq = puppet_memory(puppet, command->prp[0], (size_t)entries * 16);
	} else if (command->opcode == nvme_admin_create_sq && queue->has_cq && !queue->has_sq) {
		queue->has_sq = true;
		queue->sq = puppet_memory(puppet, command->prp[0], (size_t)entries * 64);
	} else if (command->opcode == nvme_admin_delete_sq && queue->has_sq) {
		queue->has_sq = false;
	} else {
		PUPPET_INSIST(command->opcode == nvme_admin_delete_cq && queue->has_cq &&
				      !queue->has_sq,
			      "queue command %02Xh is out of order", command->opcode);
		queue->has_cq = false;
	}
	return NVME_SC_SUCCESS;
}

static int serve_io(struct puppet *puppet, const struct puppet_command *command)
{
	unsigned shift = puppet->namespace_page[130];
	uint64_t blocks = bits_of(command->cdw[12], 15, 0) + 1;
	uint64_t block = wide(command, 10);

	if (command->opcode == nvme_cmd_flush) {
		puppet->flushes++;
		return NVME_SC_SUCCESS;
	}
	PUPPET_INSIST(block + blocks <= PUPPET_MEDIA_BYTES >> shift, "I/O beyond the namespace");
	if (command->opcode == nvme_cmd_write) {
		puppet->writes++;
		puppet->fua_writes += bits_of(command->cdw[12], 30, 30);
		if (block < puppet->lowest_block_written)
			puppet->lowest_block_written = block;
		if (block + blocks - 1 > puppet->highest_block_written)
			puppet->highest_block_written = block + blocks - 1;
	}
	return move(puppet, command, puppet->media + (block << shift), blocks << shift,
		    command->opcode == nvme_cmd_read);
}

int puppet_serve(struct puppet *puppet, const struct puppet_command *command)
{
	if (command->queue != ADMIN_QUEUE)
		return serve_io(puppet, command);
	switch (command->opcode) {
	case nvme_admin_identify:
		return move(puppet, command, puppet->namespace_page, sizeof(puppet->namespace_page),
			    true);
	case nvme_admin_get_log_page:
		return serve_log(puppet, command);
	case nvme_admin_get_features:
	case nvme_admin_set_features:
		return NVME_SC_SUCCESS;
	default:
		return serve_queue_command(puppet, command);
	}
}
