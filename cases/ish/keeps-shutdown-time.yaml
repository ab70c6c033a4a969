name: ish/keeps-shutdown-time
about: Over interleaved pairs, an ISH command at SHST 01b does not slow the shutdown.
covers: [ish.keeps-shutdown-time]
x-with: &with
  - oob: {command: firmware-slot-log, ish: true, at: shutdown-in-progress}
  - &shutdown
    - shutdown: normal
    - await: shutdown-complete
    - await: oob-answered
    - restart
x-without: &without
  - oob: {command: firmware-slot-log, ish: false, at: shutdown-in-progress}
  - *shutdown
steps:
  # These show how soon the controller takes up a command.
  - repeat:
      times: 8
      steps:
        - oob: {command: identify, bytes: 4}
  # The order alternates, or a drive that does more at every second shutdown would fail.
  - repeat:
      times: 4
      steps: [*with, *without, *without, *with]
