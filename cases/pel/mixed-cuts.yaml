name: pel/mixed-cuts
about: Cuts after an ISH wake are logged like the plain cuts that come closer together.
covers: [pel.event-per-count]
steps:
  - load: {writes: 64, optional: true}
  - power: off
  - power: on
  - repeat:
      times: 3
      steps:
        - shutdown: normal
        - await: shutdown-complete
        - oob: {command: firmware-slot-log, ish: true}
        - power: off
        - power: on
        - power: off
        - power: on
        - power: off
        - power: on
