#include "reports/store/sources.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <nvme/types.h>
#include <sys/stat.h>

#include "harness/timeline/copy.h"
#include "harness/timeline/file.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

#define PLAIN_NAME "timeline.jsonl"
#define MERGED_PATTERN "timeline-shard-[0-9]*.jsonl"

/* A page that is inconsistent elsewhere still says which drive it came from. */
static void name_drive(struct identify *drive, struct bytes page)
{
	const struct nvme_id_ctrl *fields = NULL;
	struct problem ignored;

	if (identify_decode(page, drive, &ignored) == 0)
		return;
	*drive = (struct identify){ 0 };
	if (page.length < IDENTIFY_BYTES)
		return;
	text_from_field(drive->model, sizeof(drive->model),
			page.data + offsetof(struct nvme_id_ctrl, mn), sizeof(fields->mn));
	text_from_field(drive->serial, sizeof(drive->serial),
			page.data + offsetof(struct nvme_id_ctrl, sn), sizeof(fields->sn));
	text_from_field(drive->firmware, sizeof(drive->firmware),
			page.data + offsetof(struct nvme_id_ctrl, fr), sizeof(fields->fr));
}

static void add_waiver(struct source *source, const struct event *event)
{
	source->waivers = must_resize(source->waivers, source->waiver_count + 1, sizeof(void *));
	source->waivers[source->waiver_count++] = event_copy(event);
}

void source_add_later_waiver(struct source *source, const struct waiver_event *waiver)
{
	char *cases = text_cleaned(waiver->cases);
	char *reason = text_cleaned(waiver->reason);
	char *marked = must_format("%s (waived after the run)", reason);

	add_waiver(source, &(struct event){ .kind = EVENT_WAIVER,
					    .waiver = { waiver->rule, cases, marked } });
	source->later_waiver_count++;
	free(marked);
	free(reason);
	free(cases);
}

static void take_opening_event(struct source *source, const struct event *event)
{
	if (event->kind == EVENT_RUN && !source->run) {
		source->run = event_copy(event);
	} else if (event->kind == EVENT_WAIVER) {
		add_waiver(source, event);
	} else if (event->kind == EVENT_REQUIRE) {
		source->required =
			must_resize(source->required, source->required_count + 1, sizeof(void *));
		source->required[source->required_count++] = must_copy_text(event->require.rule);
	} else if (event->kind == EVENT_EXPECT && source->id_count < TIMELINE_MAX_EXPECTATIONS) {
		source->ids = must_resize(source->ids, source->id_count + 1, sizeof(void *));
		source->ids[source->id_count++] = must_copy_text(event->expect.expected.id);
	} else if (event->kind == EVENT_IDENTITY && event->controller == 0) {
		source->identity = event_copy(event);
		name_drive(&source->drive, event->identity.identify);
	}
}

static int read_opening(struct source *source, struct problem *problem)
{
	struct timeline_reader *reader = timeline_reader_open(source->path, problem);
	struct event event;
	int status = 1;

	if (!reader)
		return -1;
	while (!source->identity && (status = timeline_reader_next(reader, &event, problem)) > 0)
		take_opening_event(source, &event);
	timeline_reader_close(reader);
	if (status < 0)
		return -1;
	if (!source->run)
		return problem_set(problem, "%s:1: the timeline is empty", source->path);
	return 0;
}

static int inspect_source(struct source_list *list, struct source *source, struct problem *problem)
{
	struct stat file;

	if (stat(source->path, &file) != 0)
		return problem_set(problem, "%s: %s", source->path, strerror(errno));
	if (!S_ISREG(file.st_mode))
		return problem_set(problem, "%s: it is not a plain file", source->path);
	for (const struct source *other = list->sources; other < source; other++) {
		if (other->device == file.st_dev && other->inode == file.st_ino)
			return problem_set(problem, "%s: it is repeated; give each run once",
					   source->path);
	}
	source->device = file.st_dev;
	source->inode = file.st_ino;
	return read_opening(source, problem);
}

static int is_timeline(const struct dirent *entry)
{
	return strcmp(entry->d_name, PLAIN_NAME) == 0 ||
	       fnmatch(MERGED_PATTERN, entry->d_name, 0) == 0;
}

static int is_child(const struct dirent *entry)
{
	return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static void free_entries(struct dirent **entries, int count)
{
	for (int i = 0; i < count; i++)
		free(entries[i]);
	free(entries);
}

static int list_slot(struct source_list *list, const char *run, const char *slot,
		     struct problem *problem)
{
	char *folder = must_format("%s/%s", run, slot);
	struct dirent **files = NULL;
	int count = scandir(folder, &files, is_timeline, versionsort);
	int status = 0;

	/* To pass over a slot that cannot be read would be to hide its failures. */
	if (count < 0 && errno != ENOTDIR && errno != ENOENT && strcmp(slot, "lost+found") != 0)
		status = problem_set(problem, "%s: %s", folder, strerror(errno));
	for (int i = 0; i < count; i++) {
		list->sources = must_resize(list->sources, list->count + 1, sizeof(struct source));
		list->sources[list->count++] = (struct source){
			.path = must_format("%s/%s", folder, files[i]->d_name),
			.folder_name = text_cleaned(slot),
			.merged = strcmp(files[i]->d_name, PLAIN_NAME) != 0,
		};
	}
	free_entries(files, count);
	free(folder);
	return status;
}

static int list_run(struct source_list *list, const char *run, struct problem *problem)
{
	struct dirent **slots = NULL;
	int count = scandir(run, &slots, is_child, versionsort);
	int status = count < 0 ? problem_set(problem, "%s: %s", run, strerror(errno)) : 0;

	for (int i = 0; i < count && status == 0; i++)
		status = list_slot(list, run, slots[i]->d_name, problem);
	free_entries(slots, count);
	return status;
}

static bool holds_slot(const struct source *first, const struct source *end, const char *name,
		       int shard)
{
	for (const struct source *source = first; source < end; source++) {
		if (source->run->run.shard == shard && strcmp(source->run->run.slot, name) == 0)
			return true;
	}
	return false;
}

static void find_missing_slot(struct source *source, const struct source *first,
			      const struct source *end)
{
	char *names = must_copy_text(source->run->run.slots);
	char *rest = NULL;

	for (char *name = strtok_r(names, "/", &rest); name && !source->missing_slot;
	     name = strtok_r(NULL, "/", &rest)) {
		if (!holds_slot(first, end, name, source->run->run.shard))
			source->missing_slot = must_copy_text(name);
	}
	free(names);
}

int source_list_add(struct source_list *list, const char *run, bool merging,
		    struct problem *problem)
{
	size_t first = list->count;

	if (list_run(list, run, problem) != 0)
		return -1;
	if (list->count == first)
		return problem_set(problem,
				   "%s: it holds no SLOT/" PLAIN_NAME
				   "; give the folder that a run wrote",
				   run);
	for (struct source *source = list->sources + first; source < list->sources + list->count;
	     source++) {
		if (inspect_source(list, source, problem) != 0)
			return -1;
		source->merged = (source->merged || merging) && source->run->run.shards > 1;
	}
	for (size_t i = first; i < list->count; i++)
		find_missing_slot(&list->sources[i], list->sources + first,
				  list->sources + list->count);
	return 0;
}

void source_list_clear(struct source_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		struct source *source = &list->sources[i];

		for (size_t w = 0; w < source->waiver_count; w++)
			free(source->waivers[w]);
		for (size_t r = 0; r < source->required_count; r++)
			free(source->required[r]);
		for (size_t k = 0; k < source->id_count; k++)
			free(source->ids[k]);
		free(source->ids);
		free(source->required);
		free(source->waivers);
		free(source->missing_slot);
		free(source->identity);
		free(source->run);
		free(source->folder_name);
		free(source->path);
	}
	free(list->sources);
	*list = (struct source_list){ 0 };
}

size_t count_timelines(const char *run, bool only_merged)
{
	struct source_list list = { 0 };
	struct problem ignored;
	size_t count = 0;

	list_run(&list, run, &ignored);
	for (size_t i = 0; i < list.count; i++)
		count += !only_merged || list.sources[i].merged;
	source_list_clear(&list);
	return count;
}

char *source_file_name(const struct source *source, const char *slot, const char *stem,
		       const char *extension)
{
	if (source->merged)
		return must_format("%s/%s-shard-%d.%s", slot, stem, source->run->run.shard,
				   extension);
	return must_format("%s/%s.%s", slot, stem, extension);
}
