name: ish/many-commands
about: At SHST 10b, every one of a long row of ISH media commands is served, on both Command Slots.
covers: [ish.not-aborted]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - repeat:
      times: 200
      steps:
        - oob: {command: firmware-slot-log, bytes: 16, ish: true, slot: 1, wait: false}
        - oob: {command: firmware-slot-log, bytes: 16, ish: true}
        - await: oob-answered
