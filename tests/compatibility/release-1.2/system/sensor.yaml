format: 1
name: Air data unit
description: "The sensor of the fictional pitch control function. Invented: every figure."
failure: Wrong air data that is not flagged

prior: {p_nf: 0.98, beta: [0.5, 500], source: invented for this example, illustrative: yes}
unit: hours
tests:
  - {name: Service on an earlier type, demands: 4e6, failures: 0}
unprobed: 0.02
horizon: 2e5
claims:
  - {survival: 0.998}
