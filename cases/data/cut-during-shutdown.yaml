name: data/cut-during-shutdown
about: A cut that meets a shutdown spoils nothing that was already promised.
covers: [data.durable, data.atomic]
during_shutdown: cut
steps:
  - load: {writes: 1000, flush_every: 300}
  - shutdown: normal
  - await: shutdown-in-progress
  - power: off
  - power: on
