format: 1
name: Left flight control computer
description: "One computer of the fictional pitch control function. Invented: every figure and document."
failure: Loss of pitch control

level: A
objectives: left-objectives.csv
process:
  team_experience: medium
  maturity: medium
  tool_qualification: {state: full, evidence: Tool summary TAS-1}
  audit_findings: minor
  requirements_churn: medium
  open_problem_reports: few
  static_analysis: {state: clean, evidence: Analysis report SA-4}
  formal_methods: none
difficulty: {size: medium, novelty: medium, concurrency: medium}

unit: flights
tests:
  - {name: Simulated airline flights on the rig, demands: 1e5, failures: 0}
unprobed: 0.1
horizon: 1e5
claims:
  - {survival: 0.99}
