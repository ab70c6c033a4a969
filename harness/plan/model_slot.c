/* The slot around a virtual drive. */
#include "harness/plan/bench.h"

#include "fixtures/virtual/drive.h"
#include "fixtures/virtual/rig.h"

#define VIRTUAL_OFF_TIME_NS NS_PER_S
/* What a vendor would add to the slowest return that the model can show. */
#define RETURN_MARGIN_PERCENT 10
#define RETURN_MARGIN_NS NS_PER_MS

static enum declared stated(bool yes)
{
	return yes ? DECLARED_YES : DECLARED_NO;
}

static struct declarations declarations_of(const struct virtual_settings *model)
{
	bool ish = model->revision >= VIRTUAL_2_0_ISH;
	int64_t percent = 100 + model->jitter_percent + RETURN_MARGIN_PERCENT;
	struct declarations declares = {
		.ish = stated(ish),
		.media_returns = ish ? stated(model->media_returns) : UNDECLARED,
		.logs_unsafe_shutdowns = stated(model->event_log == VIRTUAL_LOG_FULL),
		.pla = stated(model->pla),
		.epf_port_enabled = stated(!model->epf_port_disabled),
		.ocp = stated(model->ocp),
	};

	if (declares.media_returns == DECLARED_YES)
		declares.media_returns_within_ns =
			model->return_time_ns * percent / 100 + RETURN_MARGIN_NS;
	return declares;
}

void slot_from_model(struct slot *slot, const char *name, const struct virtual_settings *model)
{
	*slot = (struct slot){
		.name = name,
		.simulated = true,
		.model = *model,
		.wiring.sampler_cpu = -1,
		.scratch = { .nsid = 1, .blocks = VIRTUAL_BLOCKS },
		.declares = declarations_of(model),
		.off_time_ns = VIRTUAL_OFF_TIME_NS,
		.return_timeout_ns = DEFAULT_RETURN_TIMEOUT_NS,
	};
	virtual_rig_wiring(&slot->model, &slot->wiring);
}
