#include "harness/mi/message.h"

#include <isa-l/crc.h>

#include "drivers/mctp_port.h"

#define TYPE_CONTROL 0x00
/* Message type 4 with the integrity check bit. */
#define TYPE_NVME_MI 0x84

#define RESPONSE_BIT 0x80
#define NMIMT_SHIFT 3

#define CONTROL_REQUEST_BIT 0x80
#define CONTROL_INSTANCE_MASK 0x1f

/* Lengths without data or MIC. */
#define CONTROL_REQUEST_BYTES 3
#define CONTROL_RESPONSE_BYTES 4
#define HEADER_BYTES 4
#define PRIMITIVE_BYTES 8
#define MI_REQUEST_BYTES 16
#define PCIE_REQUEST_BYTES 20
#define ADMIN_REQUEST_BYTES 68
#define SHORT_RESPONSE_BYTES 8
#define ADMIN_RESPONSE_BYTES 20

/* Holds every fixed MI structure, and the health or the IDs of a slot's controllers. */
#define USUAL_DATA_BYTES 128

uint32_t mi_mic(struct bytes bytes)
{
	return ~crc32_iscsi((unsigned char *)bytes.data, (int)bytes.length, UINT32_MAX);
}

static size_t control_data_bytes(uint8_t command)
{
	switch (command) {
	case MI_CONTROL_SET_EID:
		return 2;
	case MI_CONTROL_GET_VERSIONS:
	case MI_CONTROL_GET_VENDOR_SUPPORT:
		return 1;
	default:
		return 0;
	}
}

static size_t encode_control(const struct oob_request_event *fields, uint8_t *out)
{
	out[0] = TYPE_CONTROL;
	out[1] = CONTROL_REQUEST_BIT | (fields->id & CONTROL_INSTANCE_MASK);
	out[2] = fields->opcode;
	put_le32(out + CONTROL_REQUEST_BYTES, fields->word0);
	return CONTROL_REQUEST_BYTES + control_data_bytes(fields->opcode);
}

/* Adds the header, the opcode and the MIC to a body that is in place. */
static size_t seal(const struct oob_request_event *fields, enum nmimt nmimt, uint8_t *out,
		   size_t length)
{
	out[0] = TYPE_NVME_MI;
	out[1] = nmimt << NMIMT_SHIFT | fields->slot % MI_SLOTS;
	out[4] = fields->opcode;
	put_le32(out + length, mi_mic((struct bytes){ out, length }));
	return length + MI_MIC_BYTES;
}

/* Returns the length with the data. */
static size_t add_data(const struct mi_request *request, uint8_t *out, size_t length)
{
	if (request->fields.sent_bytes)
		memcpy(out + length, request->data, request->fields.sent_bytes);
	return length + request->fields.sent_bytes;
}

size_t mi_request_encode(const struct mi_request *request, uint8_t out[MI_MAX_REQUEST_BYTES])
{
	const struct oob_request_event *fields = &request->fields;

	memset(out, 0, ADMIN_REQUEST_BYTES);
	switch (fields->type) {
	case OOB_PRIMITIVE:
		out[5] = (uint8_t)fields->id;
		put_le16(out + 6, fields->word0);
		return seal(fields, NMIMT_PRIMITIVE, out, PRIMITIVE_BYTES);
	case OOB_MI:
		put_le32(out + 8, fields->word0);
		put_le32(out + 12, fields->word1);
		return seal(fields, NMIMT_MI, out, add_data(request, out, MI_REQUEST_BYTES));
	case OOB_ADMIN:
		out[5] = fields->flags;
		put_le16(out + 6, request->controller_id);
		put_le32(out + 8, fields->nsid);
		put_le32(out + 12, fields->cdw2);
		put_le32(out + 16, fields->cdw3);
		put_le32(out + 28, fields->data_offset);
		put_le32(out + 32, fields->data_length);
		put_le32(out + 44, fields->word0);
		put_le32(out + 48, fields->word1);
		put_le32(out + 52, fields->cdw12);
		put_le32(out + 56, fields->cdw13);
		put_le32(out + 60, fields->cdw14);
		put_le32(out + 64, fields->cdw15);
		return seal(fields, NMIMT_ADMIN, out, add_data(request, out, ADMIN_REQUEST_BYTES));
	case OOB_PCIE:
		put_le16(out + 6, request->controller_id);
		put_le32(out + 8, fields->word0);
		put_le32(out + 12, fields->word1);
		return seal(fields, NMIMT_PCIE, out, PCIE_REQUEST_BYTES);
	case OOB_MCTP_CONTROL:
		break;
	}
	return encode_control(fields, out);
}

size_t mi_response_max_bytes(const struct oob_request_event *request)
{
	int64_t data_bytes = USUAL_DATA_BYTES;

	/* Without DLENV, a drive up to NVMe-MI 1.1 sends all that the command returns. */
	if (request->type == OOB_ADMIN && !request->sent_bytes)
		data_bytes = request->flags & OOB_FLAG_DLENV ? request->data_length
							     : MCTP_MAX_MESSAGE_BYTES;
	else if (request->type == OOB_MI && request->opcode == MI_OPCODE_VPD_READ)
		data_bytes = bits_of(request->word1, 15, 0);
	else if (request->type == OOB_PRIMITIVE)
		data_bytes = request->opcode == MI_PRIMITIVE_REPLAY ? MCTP_MAX_MESSAGE_BYTES : 0;
	return min_i64(ADMIN_RESPONSE_BYTES + data_bytes + MI_MIC_BYTES, MCTP_MAX_MESSAGE_BYTES);
}

static struct bytes bytes_after(struct bytes bytes, size_t offset)
{
	return (struct bytes){ bytes.data + offset, bytes.length - offset };
}

static bool decode_control(struct bytes message, struct mi_response *response)
{
	if (message.length < CONTROL_RESPONSE_BYTES || message.data[1] & CONTROL_REQUEST_BIT)
		return false;
	response->type = OOB_MCTP_CONTROL;
	response->echoed_id = message.data[1] & CONTROL_INSTANCE_MASK;
	response->echoed_command = message.data[2];
	response->mi_status = message.data[3];
	response->data = bytes_after(message, CONTROL_RESPONSE_BYTES);
	return true;
}

static bool decode_command(struct bytes body, struct mi_response *response)
{
	if (response->mi_status == MI_STATUS_MORE_PROCESSING) {
		/* Some drives pad it to the size of an Admin response; the padding is no data. */
		response->more_processing = true;
		response->result = get_le16(body.data + 6);
	} else if (response->type != OOB_ADMIN || response->mi_status != MI_STATUS_SUCCESS) {
		response->result = bits_of(get_le32(body.data + 4), 31, 8);
		if (response->mi_status == MI_STATUS_SUCCESS)
			response->data = bytes_after(body, SHORT_RESPONSE_BYTES);
	} else {
		if (body.length < ADMIN_RESPONSE_BYTES)
			return false;
		response->result = get_le32(body.data + 8);
		response->status = bits_of(get_le32(body.data + 16), 27, 17);
		response->data = bytes_after(body, ADMIN_RESPONSE_BYTES);
	}
	return true;
}

static bool decode_nvme_mi(struct bytes message, struct mi_response *response)
{
	if (message.length < SHORT_RESPONSE_BYTES + MI_MIC_BYTES)
		return false;

	struct bytes body = { message.data, message.length - MI_MIC_BYTES };

	if (mi_mic(body) != get_le32(body.data + body.length) || !(body.data[1] & RESPONSE_BIT))
		return false;
	response->slot = body.data[1] % MI_SLOTS;
	response->mi_status = body.data[4];
	switch (bits_of(body.data[1], 6, NMIMT_SHIFT)) {
	case NMIMT_PRIMITIVE:
		response->type = OOB_PRIMITIVE;
		response->echoed_id = body.data[5];
		response->result = get_le16(body.data + 6);
		return true;
	case NMIMT_MI:
		response->type = OOB_MI;
		return decode_command(body, response);
	case NMIMT_ADMIN:
		response->type = OOB_ADMIN;
		return decode_command(body, response);
	case NMIMT_PCIE:
		response->type = OOB_PCIE;
		return decode_command(body, response);
	default:
		return false;
	}
}

bool mi_response_decode(struct bytes message, struct mi_response *response)
{
	struct mi_response decoded = { 0 };
	bool sound = false;

	if (message.length > 0 && message.data[0] == TYPE_CONTROL)
		sound = decode_control(message, &decoded);
	else if (message.length > 0 && message.data[0] == TYPE_NVME_MI)
		sound = decode_nvme_mi(message, &decoded);
	*response = sound ? decoded : (struct mi_response){ 0 };
	return sound;
}

bool mi_response_fits(const struct mi_response *response, const struct oob_request_event *request)
{
	if (response->type != request->type)
		return false;
	if (request->type == OOB_MCTP_CONTROL)
		return response->echoed_id == (request->id & CONTROL_INSTANCE_MASK) &&
		       response->echoed_command == request->opcode;
	/* An error response has other things where a primitive's tag would be. */
	if (request->type == OOB_PRIMITIVE && response->mi_status == MI_STATUS_SUCCESS &&
	    response->echoed_id != (uint8_t)request->id)
		return false;
	return response->slot == request->slot;
}

bool mi_aem_decode(struct bytes message, struct bytes *list)
{
	struct bytes body = { message.data, message.length - MI_MIC_BYTES };

	*list = (struct bytes){ 0 };
	if (message.length && message.data[0] != TYPE_NVME_MI)
		return false;
	if (message.length < HEADER_BYTES + MI_MIC_BYTES ||
	    mi_mic(body) != get_le32(body.data + body.length))
		return true;
	*list = bytes_after(body, HEADER_BYTES);
	return bits_of(body.data[1], 6, NMIMT_SHIFT) == NMIMT_AEM;
}
