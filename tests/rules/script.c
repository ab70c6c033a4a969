#include "tests/rules/script.h"

#include "harness/util/memory.h"

#define AT_CONTROLLER_ID 78
#define AT_VERSION 80
#define AT_RTD3E 88
#define AT_PLSI 110
#define AT_EPFRT (2048 + 23)
#define AT_EPFVT (2048 + 25)
#define AT_LPA 261
#define AT_PELS 352
#define LPA_EVENT_LOG 0x10
#define READY_UNITS 4

struct script *script_new(void)
{
	struct script *s = must_alloc(1, sizeof(*s));

	s->judge = judge_new();
	s->covers = "";
	s->run = (struct run_event){
		.format = TIMELINE_FORMAT,
		.version = "0",
		.slot = "bay0",
		.campaign = "test",
		.campaign_digest = "",
		.bench = "",
		.shard = 1,
		.shards = 1,
		.controllers = 1,
		.management = "i2c-dev",
		.has_fru = true,
		.has_power = true,
		.has_aux_power = true,
		.has_pln = true,
		.has_perst = true,
		.has_pla = true,
		.has_scratch = true,
		.bus_hz = 100000,
		.pls_entry_slack_ns = 10 * MS,
	};
	s->identity = (struct identity_event){
		.identify = { s->identify, sizeof(s->identify) },
		.cap = CAP_NSSRS | CAP_CPS_WIDE | CAP_NSSS | CAP_NSSES | CAP_CRMS |
		       READY_UNITS << 24,
		.crto = READY_UNITS,
		.mi_major = 2,
		.give_up_ns = 60 * NS_PER_S,
		.subsystem_give_up_ns = 60 * NS_PER_S,
	};
	s->counters = (struct counters_event){ .valid = true,
					       .power_cycles = 100,
					       .unsafe_shutdowns = 17 };
	set_version(s, 2, 1);
	put_le32(s->identify + AT_RTD3E, 1000000);
	s->identify[AT_LPA] = LPA_EVENT_LOG;
	s->identify[AT_PELS] = 1;
	return s;
}

void script_free(struct script *s)
{
	judge_free(s->judge);
	free(s);
}

void set_version(struct script *s, int major, int minor)
{
	put_le32(s->identify + AT_VERSION, (uint32_t)(major << 16 | minor << 8));
}

void claim_epf(struct script *s)
{
	s->identify[AT_PLSI] = s->identify[AT_EPFRT] = s->identify[AT_EPFVT] = 1;
}

struct script *script_start(struct script *s)
{
	put(s, (struct event){ .kind = EVENT_RUN, .run = s->run });
	for (s->controller = 0; s->controller < s->run.controllers; s->controller++) {
		link_up(s);
		csts(s, DISABLED);
		enable(s);
		put_le16(s->identify + AT_CONTROLLER_ID, (uint16_t)s->controller);
		put(s, (struct event){ .kind = EVENT_IDENTITY, .identity = s->identity });
	}
	s->controller = 0;
	read_counters(s);
	put(s, (struct event){ .kind = EVENT_LOG, .log = { .baseline = true, .problem = "" } });
	ask(s, firmware_log(false), 0);
	ask(s, identify_controller(false), 0);
	begin_case(s, "test", s->covers);
	return s;
}

struct script *started(void)
{
	return script_start(script_new());
}

const struct case_result *put_for(struct script *s, struct event event, int64_t width_ns)
{
	event.controller = s->controller;
	event.when = (struct span){ s->now_ns + 1, s->now_ns + width_ns };
	event.watched_ns = s->now_ns += width_ns;
	return judge_event(s->judge, &event);
}

const struct case_result *put(struct script *s, struct event event)
{
	return put_for(s, event, TICK_NS);
}

void pass_time(struct script *s, int64_t duration_ns)
{
	s->now_ns += duration_ns;
	put(s, (struct event){ .kind = EVENT_STEP, .step = { "wait" } });
}

void begin_case(struct script *s, const char *name, const char *covers)
{
	put(s, (struct event){ .kind = EVENT_CASE_BEGIN,
			       .case_begin = { name, "", covers, name, 0, 1 } });
	put(s, (struct event){ .kind = EVENT_ATTEMPT, .attempt = { 1 } });
}

const struct case_result *end_case(struct script *s)
{
	return put(s, (struct event){ .kind = EVENT_CASE_END, .case_end = { CASE_RAN, "" } });
}

void csts(struct script *s, uint32_t value)
{
	put(s, (struct event){ .kind = EVENT_CSTS, .csts = { value } });
}

void write_register(struct script *s, uint32_t offset, uint32_t value)
{
	if (offset == NVME_REG_CC)
		s->cc[s->controller] = value;
	put(s, (struct event){ .kind = EVENT_REGISTER, .reg = { offset, value } });
}

void link_up(struct script *s)
{
	s->cc[s->controller] = 0;
	put(s, (struct event){ .kind = EVENT_LINK });
}

void set_line(struct script *s, enum wire wire, bool asserted)
{
	if (wire != WIRE_PLA && wire != WIRE_POWER_SENSE)
		put(s, (struct event){ .kind = EVENT_SWITCH, .line = { wire, asserted } });
	put(s, (struct event){ .kind = EVENT_LINE, .line = { wire, asserted } });
}

void enable(struct script *s)
{
	write_register(s, NVME_REG_CC, CC_EN);
	s->now_ns += 10 * MS;
	csts(s, READY);
}

void disable(struct script *s)
{
	write_register(s, NVME_REG_CC, 0);
	s->now_ns += MS;
	csts(s, DISABLED);
}

void restart(struct script *s)
{
	disable(s);
	enable(s);
}

void request_shutdown(struct script *s, bool abrupt)
{
	write_register(s, NVME_REG_CC,
		       (s->cc[s->controller] & CC_EN) |
			       (abrupt ? CC_SHN_ABRUPT : CC_SHN_ABRUPT >> 1));
}

void begin_shutdown(struct script *s)
{
	request_shutdown(s, false);
	csts(s, OCCURRING);
}

void shut_down(struct script *s)
{
	begin_shutdown(s);
	s->now_ns += 400 * MS;
	csts(s, COMPLETE);
}

static void on_every_controller(struct script *s, void (*act)(struct script *s))
{
	int controller = s->controller;

	for (s->controller = 0; s->controller < s->run.controllers; s->controller++)
		act(s);
	s->controller = controller;
}

void cut(struct script *s)
{
	struct event event = { .kind = EVENT_CSTS, .csts = { CSTS_DEAD_LINK } };
	int64_t switched_ns = s->now_ns + 1;

	set_line(s, WIRE_MAIN_POWER, false);
	s->now_ns += 10 * MS;
	event.when = (struct span){ s->now_ns - TICK_NS, s->now_ns };
	event.watched_ns = s->now_ns;
	for (; event.controller < s->run.controllers; event.controller++)
		judge_event(s->judge, &event);
	judge_event(s->judge, &(struct event){ .kind = EVENT_POWER,
					       .when = { switched_ns, s->now_ns },
					       .watched_ns = s->now_ns });
	s->counters.power_cycles++;
}

static void come_up(struct script *s)
{
	link_up(s);
	csts(s, DISABLED);
}

void power_on(struct script *s)
{
	s->now_ns += NS_PER_S;
	set_line(s, WIRE_MAIN_POWER, true);
	put_for(s, (struct event){ .kind = EVENT_POWER, .power = { .on = true } }, 10 * MS);
	on_every_controller(s, come_up);
}

void read_counters(struct script *s)
{
	put(s, (struct event){ .kind = EVENT_COUNTERS, .counters = s->counters });
}

void read_log(struct script *s)
{
	put(s, (struct event){ .kind = EVENT_LOG, .log = { .bytes = 512, .problem = "" } });
}

void power_cycle(struct script *s, int added)
{
	cut(s);
	power_on(s);
	on_every_controller(s, enable);
	s->counters.unsafe_shutdowns += (u128)added;
	read_counters(s);
}

uint64_t submit(struct script *s, struct submit_event command)
{
	command.id = ++s->last_command[s->controller];
	put(s, (struct event){ .kind = EVENT_SUBMIT, .submit = command });
	return command.id;
}

void complete(struct script *s, uint64_t id, uint16_t status, uint32_t result)
{
	put(s, (struct event){
		       .kind = EVENT_COMPLETE,
		       .complete = {
			       .id = id, .status = status, .result = result, .fetched_id = id } });
}

static struct oob_request_event admin_request(uint8_t opcode, uint32_t cdw10, bool ish)
{
	return (struct oob_request_event){
		.type = OOB_ADMIN,
		.opcode = opcode,
		.flags = OOB_FLAG_DLENV | OOB_FLAG_DOFSTV | (ish ? OOB_FLAG_ISH : 0),
		.word0 = cdw10,
		.data_length = 4,
	};
}

struct oob_request_event firmware_log(bool ish)
{
	return admin_request(nvme_admin_get_log_page, NVME_LOG_LID_FW_SLOT, ish);
}

struct oob_request_event identify_controller(bool ish)
{
	return admin_request(nvme_admin_identify, NVME_IDENTIFY_CNS_CTRL, ish);
}

struct oob_request_event mi_request_of(enum oob_type type, uint8_t opcode)
{
	return (struct oob_request_event){ .type = type, .opcode = opcode };
}

uint64_t send_request(struct script *s, struct oob_request_event request)
{
	request.id = ++s->last_request;
	put(s, (struct event){ .kind = EVENT_OOB_REQUEST, .oob_request = request });
	s->now_ns += 8 * MS;
	put(s, (struct event){ .kind = EVENT_OOB_SENT, .oob_sent = { request.id, true } });
	return request.id;
}

void respond(struct script *s, struct oob_response_event response)
{
	response.ended = span_at(s->now_ns + TICK_NS);
	put(s, (struct event){ .kind = EVENT_OOB_RESPONSE, .oob_response = response });
}

void answer(struct script *s, uint64_t id, uint16_t status)
{
	static const uint8_t data[] = { 1, 2, 3, 4 };

	respond(s, (struct oob_response_event){ .id = id,
						.status = status,
						.data = { data, status ? 0 : sizeof(data) } });
}

void more_processing(struct script *s, uint64_t id, uint16_t mprt)
{
	respond(s, (struct oob_response_event){
			   .id = id, .kind = OOB_MORE_PROCESSING, .mi_status = 1, .result = mprt });
}

void give_up(struct script *s, uint64_t id)
{
	s->now_ns += NS_PER_S;
	put(s, (struct event){ .kind = EVENT_OOB_UNANSWERED, .unanswered = { id, true } });
}

void ask(struct script *s, struct oob_request_event request, uint16_t status)
{
	uint64_t id = send_request(s, request);

	s->now_ns += 5 * MS;
	answer(s, id, status);
}
