name: oob/legacy-flags
about: The DOFSTV and DLENV flags make no difference after NVMe-MI 1.1.
covers: [oob.legacy-flags]
steps:
  - oob: {command: identify, offset: 4, legacy_flags: 3}
  - oob: {command: identify, offset: 4, legacy_flags: 2}
  - oob: {command: identify, offset: 4, legacy_flags: 1}
  - oob: {command: identify, offset: 4, legacy_flags: 0}
