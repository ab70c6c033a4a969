name: epf/discards-wake
about: An ISH command that is still waking the media after a restart is discarded like any other.
covers: [epf.discards-oob]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true, wait: false}
  - await: oob-sent
  - restart
  - pls: epf
  # This one is in progress even on a drive whose wake is over by now.
  - oob: {command: firmware-slot-log, slot: 1, wait: false}
  # Long enough for the drive to have decoded the request.
  - await: {for: oob-sent, plus: 1ms}
  - pln: assert
  - await: pla-released
  - await: oob-answered
