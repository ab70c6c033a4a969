#include "drivers/mctp/netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>
#include <sys/socket.h>

#include "drivers/host/sysfs.h"

static void append(struct netlink_message *message, const void *bytes, size_t length)
{
	memcpy(message->payload + message->header.nlmsg_len - NLMSG_HDRLEN, bytes, length);
	message->header.nlmsg_len += NLMSG_ALIGN(length);
}

void netlink_begin(struct netlink_message *message, uint16_t type, const void *body, size_t bytes)
{
	*message = (struct netlink_message){
		.header = { .nlmsg_len = NLMSG_HDRLEN,
			    .nlmsg_type = type,
			    .nlmsg_flags = NLM_F_REQUEST },
	};
	append(message, body, bytes);
}

void netlink_add(struct netlink_message *message, uint16_t type, const void *value, size_t bytes)
{
	struct rtattr attribute = { (unsigned short)RTA_LENGTH(bytes), type };

	append(message, &attribute, sizeof(attribute));
	append(message, value, bytes);
}

/* Replaces the request by its answer. */
static int exchange(struct netlink_message *message)
{
	int link = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	ssize_t length = link < 0 ? -1 : send(link, message, message->header.nlmsg_len, 0);
	int cause;

	if (length >= 0)
		length = recv(link, message, sizeof(*message), MSG_DONTWAIT);
	descriptor_close(&link);
	if (length < 0)
		return -1;
	if (message->header.nlmsg_len > (size_t)length)
		message->header.nlmsg_len = (uint32_t)length;
	if (message->header.nlmsg_type != NLMSG_ERROR)
		return 0;
	memcpy(&cause, message->payload, sizeof(cause));
	errno = -cause;
	return cause ? -1 : 0;
}

int netlink_create(struct netlink_message *message)
{
	message->header.nlmsg_flags |= NLM_F_CREATE | NLM_F_ACK;
	return exchange(message) == 0 || errno == EEXIST ? 0 : -1;
}

uint32_t netlink_get_number(struct netlink_message *message, size_t body_bytes,
			    const uint16_t *path, size_t depth)
{
	uint32_t number = 0;

	if (exchange(message) < 0)
		return 0;

	struct rtattr *at = (struct rtattr *)(message->payload + NLMSG_ALIGN(body_bytes));
	int left = (int)message->header.nlmsg_len - (int)NLMSG_SPACE(body_bytes);

	for (size_t level = 0; level < depth; level++) {
		while (RTA_OK(at, left) && (at->rta_type & NLA_TYPE_MASK) != path[level])
			at = RTA_NEXT(at, left);
		if (!RTA_OK(at, left))
			return 0;
		left = (int)RTA_PAYLOAD(at);
		at = RTA_DATA(at);
	}
	if (left == sizeof(number))
		memcpy(&number, at, sizeof(number));
	return number;
}
