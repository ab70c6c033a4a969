#include "harness/pages/namespace_status.h"

#define NSTAT_AT 14

bool namespace_status_decode(struct bytes page, struct namespace_status *status)
{
	if (page.length <= NSTAT_AT)
		return false;
	status->ready = bits_of(page.data[NSTAT_AT], 0, 0);
	status->impact = (enum io_impact)bits_of(page.data[NSTAT_AT], 2, 1);
	return true;
}
