name: fq/vault-time
about: In each power state that reports one, FQ keeps its vault time and then resumes.
covers: [fq.pla-sequence, fq.vault-time, fq.resumes]
steps:
  - pls: fq
  - each-power-state:
      - pln: assert
      - await: {for: pla-released, plus: 20ms}
      - pln: release
      - await: {for: pln-noticed, plus: 200ms}
      - command: identify
