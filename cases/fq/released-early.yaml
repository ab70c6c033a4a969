name: fq/released-early
about: Releasing PLN# during processing lets FQ finish, and fetching resumes by itself.
covers: [fq.pla-sequence, fq.resumes]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-asserted, plus: 10% of vault-time + 1ms}
  - pln: release
  - await: {for: pla-released, plus: 4ms}
  - command: identify
