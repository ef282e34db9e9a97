format: 1
name: Flight control computer
description: >-
  A fictional level A program. Real: the yearly deliveries behind the fleet's growth, which are the Boeing 787's.
  Invented: all else, including the compliance evidence, the tests, the flights per aircraft, the failure counts,
  the unprobed share and the reasons for the claims.
failure: Loss of pitch control

# For the report. What is left out, such as the applicant and the names, stays blank there.
document:
  number: FCC-ARG-001
  revision: A
  prepared: {role: Software engineer}
  checked: {role: Quality assurance}
  approved: {role: Certification manager}

level: A
objectives: objectives.csv

# An indicator that is left out counts as its least favourable state, which is the last one listed.
# One that is better than typical should cite its evidence.
process:
  team_experience: {state: high, evidence: Staffing plan SP-2}    # high, medium, low
  maturity: medium                                                # high, medium, low
  tool_qualification: {state: full, evidence: Tool summary TAS-1} # full, partial, none
  audit_findings: minor                                           # none, minor, major
  requirements_churn: medium                                      # low, medium, high
  open_problem_reports: few                                       # none, few, many
  static_analysis: {state: clean, evidence: Analysis report SA-4} # clean, findings, none
  formal_methods: none                                            # used, none
difficulty:
  size: medium                  # small, medium, large
  novelty: medium               # low, medium, high
  concurrency: medium           # low, medium, high

# Only demands drawn from the operational profile belong here, never requirements-based tests.
tests:
  - {name: Flight test, demands: 1500, failures: 0}
  - {name: Simulated airline flights on the rig, demands: 8500, failures: 0}
fleet:
  file: fleet.csv
  cumulative: no                # each row has its own year's flights
  ignore: [delivered]

# The share of the doubt that lies in faults which wait for a date, a counter or a new route.
unprobed: 0.1

# The horizon is the next planned period unless you state one:
# horizon: 1e6
claims:
  - survival: 0.996
    reason: The customary 1e-9 per hour, over one year of ten-hour flights.
  - pfd: 1e-5
    confidence: 0.998
    reason: The fault tree uses this pfd, and may be wrong with half the chance that claim 1 allows.
