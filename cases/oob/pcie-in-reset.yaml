name: oob/pcie-in-reset
about: Under PERST#, a PCIe Command is served or gets PCIe Inaccessible, and afterwards it is served.
covers: [oob.pcie-inaccessible]
since: {mi: "1.2"}
steps:
  - perst: assert
  - oob: pcie-config-read
  - perst: release
  - oob: pcie-config-read
