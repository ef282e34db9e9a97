format: 1
name: Flight control computer, through three versions
description: >-
  The fictional program of the flight-control example, with a history: a counter overflow found in the laboratory,
  then a failure in service, and a fix for each. It no longer meets the claim that the clean program meets.
  Real: the yearly deliveries behind the fleet's growth, which are the Boeing 787's. Invented: all else, including
  the software, its versions, both faults and the failure. Nothing here is about any software on the 787.
failure: Loss of pitch control
document: {number: FCC-ARG-001, revision: C}

level: A
objectives: objectives.csv
process:
  team_experience: {state: high, evidence: Staffing plan SP-2}
  maturity: medium
  tool_qualification: {state: full, evidence: Tool summary TAS-1}
  audit_findings: minor
  requirements_churn: medium
  open_problem_reports: few
  static_analysis: {state: clean, evidence: Analysis report SA-4}
  formal_methods: none
difficulty: {size: medium, novelty: medium, concurrency: medium}

tests:
  - {name: Flight test, demands: 1500, failures: 0, version: v1}
  - {name: Simulated airline flights on the rig, demands: 8500, failures: 0, version: v1}
  - {name: Simulated flights after the first fix, demands: 5000, failures: 0, version: v2}
  - {name: Simulated flights after the second fix, demands: 20000, failures: 0, version: v3}
fleet: {file: fleet.csv, cumulative: no}

# Each fault lowers p_nf for the versions after it, since a fault found is evidence of more.
faults:
  - {id: PR-112, found_in: v1, period: 2015, fixed_in: v2, cluster: source_code,
     text: A counter overflows after long power-on (found in the laboratory)}
  - {id: PR-187, found_in: v2, introduced_in: v1, fixed_in: v3, failures: 1, cluster: high_level_requirements,
     text: Spikes in one sensor pass the filter}

# The chance that each change brought no new fault. With it, the old code keeps the flights that it has passed.
versions:
  v2: {no_new_fault: 0.99}
  v3: {no_new_fault: 0.99}
unprobed: 0.1

claims:
  - {survival: 0.997}
