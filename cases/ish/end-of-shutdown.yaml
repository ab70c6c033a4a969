name: ish/end-of-shutdown
about: An ISH command in the last moments of SHST 01b is served, and the shutdown still completes.
covers: [shutdown.completes, ish.not-aborted]
matrix:
  early: [1ms, 2ms, 4ms]
steps:
  - repeat:
      times: 8
      steps:
        - oob:
            command: firmware-slot-log
            bytes: 64
            ish: true
            at: shutdown-requested
            plus: shutdown-time - $early
        - shutdown: normal
        - await: shutdown-complete
        - await: oob-answered
        - restart
