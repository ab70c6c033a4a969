name: fq/reset-while-held
about: A reset in the Complete state is carried out with PLN# held, and commands are served once it is released.
covers: [fq.resumes]
steps:
  - load: {writes: 64, optional: true}
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 20ms}
  - disable
  # The drive may take the held PLN# as a new edge, and quiesce again.
  - wait: 200% of vault-time
  - pln: release
  - await: pln-noticed
  - enable
  - command: identify
