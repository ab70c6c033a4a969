/* Pins as traces, and register fields as buses. An edge slopes across its uncertainty. */
#include "reports/html/lanes.h"
#include "reports/html/markup.h"
#include "reports/trace/trace.h"

#define LANE_HEIGHT 23
#define SWING 14
#define BUS_LABEL_WIDTH 24

/* A level, from where its edge began and ended to where the next edge begins. */
struct stretch {
	int level;
	int edge_x;
	int from_x;
	int to_x;
};

static void draw_bus(FILE *out, struct stretch stretch, int y)
{
	int width = stretch.to_x - stretch.from_x;

	markup(out, "<path class=\"bus b%d\" d=\"M%d %dh%dv%dh%dz\"/>", stretch.level,
	       stretch.from_x, y, width, SWING, -width);
	if (width >= BUS_LABEL_WIDTH)
		markup(out, "<text class=\"mid name\" x=\"%d\" y=\"%d\">%d%db</text>",
		       stretch.from_x + width / 2, y + SWING - 3, stretch.level >> 1,
		       stretch.level & 1);
}

static void draw_trace(FILE *out, struct stretch stretch, int previous_level, int y)
{
	int previous_y =
		previous_level == LEVEL_UNKNOWN ? y + SWING / 2 : y + (previous_level ? 0 : SWING);

	if (stretch.level)
		markup(out, "<path class=\"high\" d=\"M%d %dH%dv%dH%d\"/>", stretch.from_x, y,
		       stretch.to_x, SWING, stretch.from_x);
	markup(out, "<path class=\"line\" d=\"M%d %dL%d %dH%d\"/>", stretch.edge_x, previous_y,
	       stretch.from_x, y + (stretch.level ? 0 : SWING), stretch.to_x);
}

static void draw_stretch(FILE *out, struct stretch stretch, int previous_level, int bits, int y)
{
	if (stretch.from_x > stretch.edge_x + 2)
		markup(out, "<path class=\"doubt\" d=\"M%d %dH%dv%dH%d\"/>", stretch.edge_x, y,
		       stretch.from_x, SWING, stretch.edge_x);
	if (stretch.level == LEVEL_UNKNOWN)
		markup(out, "<path class=\"gone\" d=\"M%d %dH%dv%dH%d\"/>", stretch.from_x, y + 4,
		       stretch.to_x, SWING - 8, stretch.from_x);
	else if (bits > 1)
		draw_bus(out, stretch, y);
	else
		draw_trace(out, stretch, previous_level, y);
}

static void draw_signal(FILE *out, const struct axis *axis, const struct trace *trace, int signal,
			int y)
{
	int bits = signal_info(signal).bits;
	struct stretch stretch = { trace->initial[signal], AXIS_LEFT, AXIS_LEFT, 0 };
	int previous_level = stretch.level;

	for (size_t i = 0; i < trace->change_count; i++) {
		const struct level_change *change = &trace->changes[i];

		if (change->signal != signal || change->when.first_ns > axis->shown.last_ns)
			continue;
		stretch.to_x = axis_x(axis, change->when.first_ns);
		if (stretch.to_x > AXIS_LEFT)
			draw_stretch(out, stretch, previous_level, bits, y);
		previous_level =
			change->when.last_ns < axis->shown.first_ns ? change->level : stretch.level;
		stretch = (struct stretch){ change->level, stretch.to_x,
					    axis_x(axis, change->when.last_ns), 0 };
	}
	stretch.to_x = AXIS_RIGHT;
	draw_stretch(out, stretch, previous_level, bits, y);
}

/* Losing sight of a level is not a change of it. */
static bool toggles(const struct trace *trace, int signal)
{
	bool low = trace->initial[signal] == 0;
	bool high = trace->initial[signal] == 1;

	for (size_t i = 0; i < trace->change_count; i++) {
		low |= trace->changes[i].signal == signal && trace->changes[i].level == 0;
		high |= trace->changes[i].signal == signal && trace->changes[i].level == 1;
	}
	return low && high;
}

int draw_levels(FILE *out, const struct axis *axis, const struct judged_case *judged, int y)
{
	const struct run_event *run = &judged->source->run->run;

	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		const struct signal_info info = signal_info(signal);
		bool numbered = info.controller >= 0 && run->controllers > 1;

		if (!signal_is_wired(signal, run) ||
		    (info.minor && !toggles(judged->trace, signal)))
			continue;
		markup(out, "<text class=\"name\" y=\"%d\">%s%s</text>", y + SWING - 3, info.label,
		       numbered ? phrase(" %d", info.controller).text : "");
		draw_signal(out, axis, judged->trace, signal, y);
		y += LANE_HEIGHT;
	}
	return y;
}
