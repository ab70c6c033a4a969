name: pel/retained
about: The events survive a clean and an unsafe power cycle, and new ones come first.
covers: [pel.retained, pel.reset-event]
steps:
  - load: {writes: 64, optional: true}
  - restart
  - counters
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
  - power: off
  - power: on
  - restart
  - counters
  - restart
