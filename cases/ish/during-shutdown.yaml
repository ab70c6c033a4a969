name: ish/during-shutdown
about: At SHST 01b, a media command with ISH is served, and the shutdown still completes.
# The two ish. rules get checks at 10b too. The command without ISH shows that 01b was hit.
covers: [ish.not-aborted, ish.keeps-shst, oob.abort-during-shutdown]
matrix:
  kind: [normal, abrupt]
steps:
  - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
  - shutdown: $kind
  - await: oob-sent
  - oob: {command: firmware-slot-log, ish: false, slot: 1}
  - await: oob-answered
  - await: shutdown-complete
  - oob: controller-health
