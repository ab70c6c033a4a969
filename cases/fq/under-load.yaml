name: fq/under-load
about: A write load that FQ holds up goes on afterwards, twice over, and loses nothing.
covers: [fq.resumes, data.atomic]
steps:
  - pls: fq
  - load: {writes: endless, flush_every: 64}
  - repeat:
      times: 2
      steps:
        - wait: 5ms
        - pln: assert
        - await: {for: pla-released, plus: 20ms}
        - pln: release
        - await: pln-noticed
        - command: identify
        - wait: 15ms
  - shutdown: normal
  - await: shutdown-complete
  - restart
