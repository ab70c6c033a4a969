name: ish/keeps-shutdown-time
about: Over interleaved pairs, an ISH command at SHST 01b does not slow the shutdown.
covers: [ish.keeps-shutdown-time]
steps:
  - repeat:
      times: 8
      steps:
        - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
        - shutdown: normal
        - await: shutdown-complete
        - await: oob-answered
        - restart
        - oob: {command: firmware-slot-log, ish: false, at: shutdown-in-progress}
        - shutdown: normal
        - await: shutdown-complete
        - await: oob-answered
        - restart
