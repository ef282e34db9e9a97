format: 1
name: Right flight control computer
description: "The other computer of the fictional pitch control function. Invented: every figure."
failure: Loss of pitch control

prior: {p_nf: 0.97, beta: [0.5, 500], source: invented for this example, illustrative: yes}
unit: flights
tests:
  - {name: Simulated airline flights on the second rig, demands: 2e5, failures: 0}
unprobed: 0.1
horizon: 1e5
claims:
  - {survival: 0.99}
