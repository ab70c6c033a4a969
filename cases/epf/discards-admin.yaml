name: epf/discards-admin
about: Admin commands that were fetched before PLN# never complete.
covers: [epf.discards-fetched]
steps:
  - pls: epf
  # The quick command's completion carries an SQ head that shows the slow ones fetched.
  - command: {command: firmware-slot-log, count: 4, wait: false}
  - command: {command: identify, wait: false}
  - await: command-fetched
  - pln: assert
  - await: pla-released
  - wait: 500ms
