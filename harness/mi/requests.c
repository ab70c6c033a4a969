/* The requests that callers of the client start from. */
#include "harness/mi/client.h"

#include "harness/spec/aem.h"
#include "harness/spec/mi.h"

static enum oob_type oob_type_of(enum command_type type)
{
	switch (type) {
	case COMMAND_TYPE_MI:
		return OOB_MI;
	case COMMAND_TYPE_PRIMITIVE:
		return OOB_PRIMITIVE;
	case COMMAND_TYPE_MCTP_CONTROL:
		return OOB_MCTP_CONTROL;
	case COMMAND_TYPE_PCIE:
		return OOB_PCIE;
	case COMMAND_TYPE_ADMIN:
	case COMMAND_TYPE_IO:
		break;
	}
	return OOB_ADMIN;
}

struct mi_request mi_request_from_table(enum command_name name, struct command_arguments arguments)
{
	struct built_command built = command_build(name, PATH_OUT_OF_BAND, arguments);
	struct mi_request request = { .fields = { .type = oob_type_of(built.type),
						  .opcode = built.opcode,
						  .nsid = built.dwords.nsid,
						  .word0 = built.dwords.cdw10,
						  .word1 = built.dwords.cdw11,
						  .cdw2 = built.dwords.cdw2,
						  .cdw3 = built.dwords.cdw3,
						  .cdw12 = built.dwords.cdw12,
						  .cdw13 = built.dwords.cdw13,
						  .cdw14 = built.dwords.cdw14,
						  .cdw15 = built.dwords.cdw15 } };

	if (built.type == COMMAND_TYPE_ADMIN) {
		request.fields.flags = OOB_FLAG_DOFSTV | OOB_FLAG_DLENV;
		request.fields.data_offset = built.data_offset;
		request.fields.data_length = built.data_bytes;
	}
	return request;
}

struct mi_request mi_identify(uint8_t cns, uint32_t nsid, uint32_t offset, uint32_t bytes)
{
	struct command_arguments part = {
		.id = cns, .nsid = nsid, .offset = offset, .bytes = bytes
	};

	return mi_request_from_table(COMMAND_ANY_IDENTIFY, part);
}

struct mi_request mi_get_log(uint8_t log, uint32_t bytes)
{
	struct command_arguments page = { .id = log, .bytes = bytes };

	return mi_request_from_table(COMMAND_LOG, page);
}

static struct mi_request plain(enum oob_type type, uint8_t opcode, uint32_t word0, uint32_t word1)
{
	return (struct mi_request){
		.fields = { .type = type, .opcode = opcode, .word0 = word0, .word1 = word1 }
	};
}

struct mi_request mi_command(uint8_t opcode, uint32_t nmd0, uint32_t nmd1)
{
	return plain(OOB_MI, opcode, nmd0, nmd1);
}

struct mi_request mi_primitive(uint8_t opcode, uint16_t parameter)
{
	return plain(OOB_PRIMITIVE, opcode, parameter, 0);
}

struct mi_request mi_mctp_control(uint8_t command, uint32_t data)
{
	return plain(OOB_MCTP_CONTROL, command, data, 0);
}

static struct mi_request set_ae_list(uint32_t nmd0, const uint8_t *list, uint32_t bytes)
{
	struct mi_request request = mi_command(MI_OPCODE_CONFIGURATION_SET, nmd0, 0);

	request.data = list;
	request.fields.sent_bytes = bytes;
	return request;
}

/* NVMe-MI 2.1, Figures 92 and 93. */
struct mi_request mi_ae_sync(bool enable)
{
	static const uint8_t lists[2][AE_SYNC_BYTES] = {
		{ 1, 0, AE_SYNC_BYTES, 0, AEM_ACK_BYTES, 3, AE_SHUTDOWN_STATUS, 0x00 },
		{ 1, 0, AE_SYNC_BYTES, 0, AEM_ACK_BYTES, 3, AE_SHUTDOWN_STATUS, 0x80 },
	};

	return set_ae_list(enable ? MI_NMD0_ENABLE_AE : MI_NMD0_ASYNC_EVENT, lists[enable],
			   AE_SYNC_BYTES);
}

struct mi_request mi_aem_ack(void)
{
	static const uint8_t list[AEM_ACK_BYTES] = { 0, 0, AEM_ACK_BYTES, 0, AEM_ACK_BYTES };

	return set_ae_list(MI_NMD0_ASYNC_EVENT, list, AEM_ACK_BYTES);
}
