#include "harness/plan/bench/bench.h"

#include "harness/plan/bench/bench_form.h"
#include "harness/plan/bench/sharing.h"
#include "harness/plan/bench/slot_read.h"
#include "harness/plan/limits.h"
#include "harness/plan/yaml/spelling.h"

static const char built_in_bench[] = "slots: [{name: virtual, virtual: {}}]";

static const struct field slot_item = {
	"slot", "a drive and its wiring", FIELD_NODE, .size = sizeof(void *), .shape = "slot",
};

static const struct field bench_fields[] = {
	{ "slots", "a list of slots, each with a name and a drive", FIELD_LIST,
	  .size = sizeof(struct items), .required = true, .min = 1, .max = PLAN_MAX_SLOTS,
	  .item = &slot_item },
};

const struct form bench_form = { FORM_OF(bench_fields), .is_file = true };

static int read_bench(struct document *document, struct bench *bench)
{
	const struct node *root = document->root;
	struct items slots = { 0 };

	if (node_get(root, "cases") || node_get(root, "steps"))
		return refuse(document, root,
			      "this is a %s, not a bench; name a file that has \"slots\"",
			      node_get(root, "cases") ? "campaign" : "case");
	if (form_read(document, &bench_form, "the bench", root, &slots) < 0)
		return -1;
	bench->path = pool_format(&document->pool, "%s", document->path);
	bench->slots = pool_alloc(&document->pool, slots.count, sizeof(*bench->slots));
	bench->slot_count = slots.count;
	for (size_t i = 0; i < slots.count; i++) {
		const struct node *map = ((const struct node **)slots.first)[i];

		if (slot_read(document, map, &bench->slots[i]) < 0 ||
		    sharing_check(document, map, bench->slots, i) < 0)
			return -1;
	}
	for (size_t i = 0; i < slots.count; i++) {
		if (sharing_find_neighbours(document, ((const struct node **)slots.first)[i], bench,
					    i) < 0)
			return -1;
	}
	return 0;
}

/* The bench takes over the document's pool. */
static struct bench *bench_from(struct document *document, int parsed)
{
	struct bench *bench = must_alloc(1, sizeof(*bench));
	int result = parsed ?: read_bench(document, bench);

	bench->pool = document->pool;
	if (result == 0)
		return bench;
	bench_free(bench);
	return NULL;
}

struct bench *bench_parse(const char *path, struct bytes content, struct problem *problem)
{
	struct document document = { .path = path, .problem = problem };

	return bench_from(&document, document_parse(&document, content));
}

struct bench *bench_load(const char *path, struct problem *problem)
{
	struct bytes built_in = { (const uint8_t *)built_in_bench, strlen(built_in_bench) };
	struct document document = { .path = path, .problem = problem };

	if (!path)
		return bench_parse("", built_in, problem);
	return bench_from(&document, document_load(&document));
}

int bench_keep_slot(struct bench *bench, const char *where, const char *name,
		    struct problem *problem)
{
	struct guess guess = { .typed = name };

	for (size_t i = 0; i < bench->slot_count; i++) {
		if (strcmp(bench->slots[i].name, name) == 0) {
			bench->slots += i;
			bench->slot_count = 1;
			return 0;
		}
		guess_offer(&guess, bench->slots[i].name);
	}
	return problem_set(problem, "%s: the bench has no slot %s; %s", where, quoted(name).text,
			   guess_advice(&guess, "see its \"slots\"").text);
}

void bench_free(struct bench *bench)
{
	if (!bench)
		return;
	pool_clear(&bench->pool);
	free(bench);
}

const struct rig_traits *slot_traits(const struct slot *slot)
{
	static const struct rig_traits traits[SLOT_KIND_COUNT] = {
		[SLOT_HARDWARE] = { .can_crash_host = true },
		[SLOT_VIRTUAL] = { .virtual_time = true, .cheap_to_reopen = true },
		[SLOT_MODEL] = { .virtual_time = true, .cheap_to_reopen = true },
		[SLOT_QEMU] = { .cheap_to_reopen = true },
	};

	return &traits[slot->kind];
}

const char *slot_kind_label(const struct slot *slot)
{
	static const char *const labels[SLOT_KIND_COUNT] = {
		[SLOT_HARDWARE] = ", a hardware slot",
		[SLOT_VIRTUAL] = " (simulated), a virtual slot",
		[SLOT_MODEL] = " (simulated), a model slot",
		[SLOT_QEMU] = " (simulated), a qemu slot",
	};

	return labels[slot->kind];
}
