name: ish/during-shutdown
about: At SHST 01b, a media command with ISH is served, and the shutdown still completes.
covers: [ish.not-aborted, ish.keeps-shst]
matrix:
  kind: [normal, abrupt]
steps:
  - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
  - shutdown: $kind
  - await: oob-answered
  - await: shutdown-complete
  - oob: controller-health
