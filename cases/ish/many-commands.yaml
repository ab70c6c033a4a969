name: ish/many-commands
about: At SHST 10b, every one of a long row of ISH media commands is served.
covers: [ish.not-aborted]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - repeat:
      times: 400
      steps:
        - oob: {command: firmware-slot-log, bytes: 16, ish: true}
