/* The totals of the data that was written, the writes in flight at each cut, and the bad blocks. */
#include "reports/html/markup.h"
#include "reports/html/sections.h"

#define CELL_WIDTH 4
#define STRIP_WIDTH (DATA_MAP_CELLS * CELL_WIDTH)
#define STRIP_HEIGHT 28
#define LABEL_HEIGHT 14

static void open_strip(FILE *out, const char *name, const char *caption)
{
	markup(out,
	       "<figure class=\"map\"><h3>%s: %s</h3><svg viewBox=\"0 0 %d %d\" role=\"img\" "
	       "aria-label=\"%s\">"
	       "<rect class=\"idle\" width=\"%d\" height=\"%d\"/>",
	       name, caption, STRIP_WIDTH, STRIP_HEIGHT + LABEL_HEIGHT, caption, STRIP_WIDTH,
	       STRIP_HEIGHT);
}

static void close_strip(FILE *out, const char *unit, uint64_t first, uint64_t last)
{
	int y = STRIP_HEIGHT + LABEL_HEIGHT - 2;

	markup(out,
	       "<text y=\"%d\">%s %s</text><text class=\"end\" x=\"%d\" y=\"%d\">%s "
	       "%s</text></svg></figure>\n",
	       y, unit, grouped(first).text, STRIP_WIDTH, y, unit, grouped(last).text);
}

static void write_map(FILE *out, const struct slot_report *slot)
{
	const struct data_totals *data = &slot->data;
	uint64_t cell_blocks = data_map_cell_blocks(data);
	int cells = (int)((data->area_blocks - 1) / cell_blocks + 1);

	open_strip(out, slot->name, "where the bad blocks lie");
	for (int cell = 0; cell < cells; cell++) {
		if (data->map[cell])
			markup(out,
			       "<rect class=\"flag\" x=\"%d\" width=\"%d\" height=\"%d\"><title>%s "
			       "in the %s from block %s</title></rect>",
			       cell * STRIP_WIDTH / cells, STRIP_WIDTH / cells, STRIP_HEIGHT,
			       counted(data->map[cell], "bad block").text,
			       grouped(cell_blocks).text,
			       grouped(data->first_block + (uint64_t)cell * cell_blocks).text);
	}
	close_strip(out, "block", data->first_block, data->first_block + data->area_blocks - 1);
}

static void write_cuts(FILE *out, const struct slot_report *slot)
{
	const struct data_totals *data = &slot->data;
	int cuts = data->cuts < DATA_CUTS_LISTED ? (int)data->cuts : DATA_CUTS_LISTED;

	open_strip(out, slot->name,
		   phrase("writes in flight at each cut, from 0 to %s",
			  grouped(data->most_in_flight).text)
			   .text);
	for (int cut = 0; cut < cuts; cut++) {
		uint64_t writes = data->in_flight_at_cut[cut];
		int height = 1 + (int)(writes * (STRIP_HEIGHT - 1) / data->most_in_flight);

		if (writes)
			markup(out,
			       "<rect class=\"b2\" x=\"%d\" y=\"%d\" width=\"%d\" "
			       "height=\"%d\"><title>cut %d: %s</title></rect>",
			       cut * STRIP_WIDTH / cuts, STRIP_HEIGHT - height, STRIP_WIDTH / cuts,
			       height, cut + 1, counted(writes, "write").text);
	}
	close_strip(out, "cut", 1, (uint64_t)cuts);
}

static void write_row(FILE *out, const struct slot_report *slot)
{
	const struct data_totals *data = &slot->data;
	const uint64_t counts[] = {
		data->blocks_written, data->blocks_checked, data->blocks_legally_old,
		data->blocks_bad,     data->cuts,	    data->cuts_under_load,
		data->most_in_flight
	};

	markup(out, "<tr><th>%s", slot->name);
	for (size_t i = 0; i < COUNT_OF(counts); i++)
		markup(out, "<td class=\"n\">%s", grouped(counts[i]).text);
	markup(out, "\n");
}

bool has_data(const struct report *report)
{
	for (size_t i = 0; i < report->slot_count; i++) {
		if (report->slots[i].data.blocks_written)
			return true;
	}
	return false;
}

void write_data(FILE *out, const struct report *report)
{
	const struct slot_report *end = report->slots + report->slot_count;

	if (!has_data(report))
		return;
	markup(out, "<h2 id=\"data\">Data</h2>\n<div "
		    "class=\"scroll\"><table><thead><tr><th>Slot<th>Blocks "
		    "written<th>Checked<th>Legally old<th>Bad<th>Cuts<th>Under load<th>Most writes "
		    "in flight</thead>\n");
	for (const struct slot_report *slot = report->slots; slot < end; slot++)
		write_row(out, slot);
	markup(out, "</table></div>\n");
	for (size_t i = 0, maps = 0; i < report->slot_count; i++) {
		const struct slot_report *slot = &report->slots[i];

		/* The page has a limit on its size, and results.json has every slot's. */
		if (slot->data.blocks_bad && slot->data.area_blocks && maps++ < MAX_SLOT_COLUMNS)
			write_map(out, slot);
		if (slot->data.cuts_under_load && report->slot_count <= MAX_SLOT_COLUMNS)
			write_cuts(out, slot);
	}
}
