# The DO-178C network. docs/network.md explains it, and docs/files.md lists the keys.
#
# Written by `assurance elicit`. Each parameter here names its origin: 108 of 115 are illustrative and model-written.
format: 1
name: DO-178C
note: >-
  The table of objectives was compiled from public secondary sources and its topics are model-written
  paraphrases, so check it against your copy of the standard. Least confirmed: A-2.4 to A-2.6 at level D;
  independence for A-5.8 and A-7.9; A-9.1, A-9.3 and A-9.4 at levels C and D; and the section numbers of
  A-6.5, A-7.3, A-7.9 and tables A-8 to A-10.
unit: flight  # the demand that fault_size is for
levels: [A, B, C, D]
rates: {A: 1e-9, B: 1e-7, C: 1e-5, D: 1e-3}  # per hour, as Rushby, Littlewood and Strigini pair them with the levels

# required: a letter for each level. I with independence, R required, - not required.
# least: for the cells that are least confirmed, the least that they may be.
objectives:
  - {id: A-1.1, table: A-1, section: 4.1.a, required: RRRR, topic: Life-cycle activities set out in plans}
  - {id: A-1.2, table: A-1, section: 4.1.b, required: RRR-, topic: Process ordering and transition gates planned}
  - {id: A-1.3, table: A-1, section: 4.1.c, required: RRR-, topic: Tools and environment chosen}
  - {id: A-1.4, table: A-1, section: 4.1.d, required: RRRR, topic: Project-specific extra topics handled}
  - {id: A-1.5, table: A-1, section: 4.1.e, required: RRR-, topic: "Requirement, design and coding rules written"}
  - {id: A-1.6, table: A-1, section: 4.1.f, required: RRR-, topic: Plans checked against DO-178C}
  - {id: A-1.7, table: A-1, section: 4.1.g, required: RRR-, topic: Plans kept in step}
  - {id: A-2.1, table: A-2, section: 5.1.1.a, required: RRRR, topic: HLR set written,
    lapse: "The requirements were spread over notes and system documents, and never issued as one set"}
  - {id: A-2.2, table: A-2, section: 5.1.1.b, required: RRRR, topic: Derived HLRs reported to system safety}
  - {id: A-2.3, table: A-2, section: 5.2.1.a, required: RRRR, topic: Architecture design produced,
    lapse: "The structure grew with the code, and no design of it was issued"}
  - {id: A-2.4, table: A-2, section: 5.2.1.a, required: RRR-, topic: LLR set written,
    lapse: "The code was written straight from the high-level requirements"}
  - {id: A-2.5, table: A-2, section: 5.2.1.b, required: RRR-, topic: Derived LLRs reported to system safety}
  - {id: A-2.6, table: A-2, section: 5.3.1.a, required: RRR-, topic: Implementation code written,
    lapse: "The code was written, but not from the issued design, or was patched outside the process"}
  - {id: A-2.7, table: A-2, section: 5.4.1.a, required: RRRR, topic: "Executable and parameter files built, loaded",
    lapse: "The executable was built and loaded by hand, with no repeatable procedure"}
  - {id: A-3.1, table: A-3, section: 6.3.1.a, required: IIRR, topic: HLRs meet the system's needs}
  - {id: A-3.2, table: A-3, section: 6.3.1.b, required: IIRR, topic: HLR precision and freedom from conflict}
  - {id: A-3.3, table: A-3, section: 6.3.1.c, required: RR--, topic: HLR fit with target hardware}
  - {id: A-3.4, table: A-3, section: 6.3.1.d, required: RRR-, topic: HLRs can be checked}
  - {id: A-3.5, table: A-3, section: 6.3.1.e, required: RRR-, topic: HLRs follow the writing rules}
  - {id: A-3.6, table: A-3, section: 6.3.1.f, required: RRRR, topic: HLR trace to system level}
  - {id: A-3.7, table: A-3, section: 6.3.1.g, required: IIR-, topic: Soundness of HLR algorithms}
  - {id: A-4.1, table: A-4, section: 6.3.2.a, required: IIR-, topic: LLRs meet the HLRs}
  - {id: A-4.2, table: A-4, section: 6.3.2.b, required: IIR-, topic: LLR precision and freedom from conflict}
  - {id: A-4.3, table: A-4, section: 6.3.2.c, required: RR--, topic: LLR fit with target hardware}
  - {id: A-4.4, table: A-4, section: 6.3.2.d, required: RR--, topic: LLRs can be checked}
  - {id: A-4.5, table: A-4, section: 6.3.2.e, required: RRR-, topic: LLRs follow the design rules}
  - {id: A-4.6, table: A-4, section: 6.3.2.f, required: RRR-, topic: LLR trace to HLRs}
  - {id: A-4.7, table: A-4, section: 6.3.2.g, required: IIR-, topic: Soundness of LLR algorithms}
  - {id: A-4.8, table: A-4, section: 6.3.3.a, required: IRR-, topic: Architecture agrees with the HLRs}
  - {id: A-4.9, table: A-4, section: 6.3.3.b, required: IRR-, topic: Coherent data and control flow design}
  - {id: A-4.10, table: A-4, section: 6.3.3.c, required: RR--, topic: Architecture fit with target hardware}
  - {id: A-4.11, table: A-4, section: 6.3.3.d, required: RR--, topic: Architecture can be checked}
  - {id: A-4.12, table: A-4, section: 6.3.3.e, required: RRR-, topic: Architecture follows the design rules}
  - {id: A-4.13, table: A-4, section: 6.3.3.f, required: IRRR, topic: Isolation between partitions holds}
  - {id: A-5.1, table: A-5, section: 6.3.4.a, required: IIR-, topic: Code implements the LLRs}
  - {id: A-5.2, table: A-5, section: 6.3.4.b, required: IRR-, topic: Code matches the architecture}
  - {id: A-5.3, table: A-5, section: 6.3.4.c, required: RR--, topic: Code can be checked}
  - {id: A-5.4, table: A-5, section: 6.3.4.d, required: RRR-, topic: Code follows the coding rules}
  - {id: A-5.5, table: A-5, section: 6.3.4.e, required: RRR-, topic: Code trace to LLRs}
  - {id: A-5.6, table: A-5, section: 6.3.4.f, required: IRR-, topic: "Code soundness: stack, timing, overflow"}
  - {id: A-5.7, table: A-5, section: 6.3.5.a, required: RRR-, topic: "Build, link and load outputs checked"}
  - {id: A-5.8, table: A-5, section: 6.6.a, required: IIRR, least: RRRR, topic: Parameter file structure and values right}
  - {id: A-5.9, table: A-5, section: 6.6.b, required: IIR-, topic: Every parameter file element checked}
  - {id: A-6.1, table: A-6, section: 6.4.a, required: RRRR, topic: Normal-range tests against HLRs, finds: source_code,
    lapse: "The software was tried informally, with no tests written from its requirements"}
  - {id: A-6.2, table: A-6, section: 6.4.b, required: RRRR, topic: Robustness tests against HLRs, finds: source_code}
  - {id: A-6.3, table: A-6, section: 6.4.c, required: IIR-, topic: Normal-range tests against LLRs, finds: source_code}
  - {id: A-6.4, table: A-6, section: 6.4.d, required: IRR-, topic: Robustness tests against LLRs, finds: source_code}
  - {id: A-6.5, table: A-6, section: 6.4.e, required: RRRR, topic: Executable works on target hardware, finds: integration}
  - {id: A-7.1, table: A-7, section: 6.4.5.b, required: IRR-, topic: Review of test procedures}
  - {id: A-7.2, table: A-7, section: 6.4.5.c, required: IRR-, topic: "Test outcomes reviewed, mismatches accounted for"}
  - {id: A-7.3, table: A-7, section: 6.4.4.a, required: IRRR, topic: Every HLR exercised by tests}
  - {id: A-7.4, table: A-7, section: 6.4.4.b, required: IRR-, topic: Every LLR exercised by tests}
  - {id: A-7.5, table: A-7, section: 6.4.4.c, required: I---, topic: MC/DC structural coverage}
  - {id: A-7.6, table: A-7, section: 6.4.4.c, required: II--, topic: Decision-level structural coverage}
  - {id: A-7.7, table: A-7, section: 6.4.4.c, required: IIR-, topic: Statement-level structural coverage}
  - {id: A-7.8, table: A-7, section: 6.4.4.d, required: IIR-, topic: Inter-component data and control coupling exercised}
  - {id: A-7.9, table: A-7, section: 6.4.4.c, required: I---, least: R---, topic: Compiler-added untraceable object code checked}
  - {id: A-8.1, table: A-8, section: 7.1.a, required: RRRR, topic: Controlled items uniquely labelled}
  - {id: A-8.2, table: A-8, section: 7.1.b, required: RRRR, topic: Baselines set with their lineage}
  - {id: A-8.3, table: A-8, section: 7.1.c-f, required: RRRR, topic: "Problem, change and status tracking"}
  - {id: A-8.4, table: A-8, section: 7.1.g, required: RRRR, topic: "Storage, recovery and release controls"}
  - {id: A-8.5, table: A-8, section: 7.1.h, required: RRRR, topic: Controlled loading onto the target}
  - {id: A-8.6, table: A-8, section: 7.1.i, required: RRRR, topic: Toolchain kept under configuration control}
  - {id: A-9.1, table: A-9, section: 8.1.a, required: III-, least: II--, topic: QA check of plans and standards}
  - {id: A-9.2, table: A-9, section: 8.1.b, required: IIII, topic: "QA audit: work follows the plans"}
  - {id: A-9.3, table: A-9, section: 8.1.b, required: III-, least: II--, topic: "QA audit: work follows the standards"}
  - {id: A-9.4, table: A-9, section: 8.1.c, required: III-, least: II--, topic: "QA audit: transition gates respected"}
  - {id: A-9.5, table: A-9, section: 8.1.d, required: IIII, topic: Final conformity review held}
  - {id: A-10.1, table: A-10, section: 9.a, required: RRRR, topic: Working dialogue with the authority}
  - {id: A-10.2, table: A-10, section: 9.b, required: RRRR, topic: Certification plan agreed with the authority}
  - {id: A-10.3, table: A-10, section: 9.c, required: RRRR, topic: Final evidence delivered to the authority}

# States run from the most favourable to the least. An indicator that a case leaves out takes its last state.
indicators:
  team_experience:
    title: Team experience
    group: process
    typical: medium
    states:
      high: Most of the team has certified several similar systems
      medium: The leads have certified a similar system
      low: Nobody has certified a similar system
  maturity:
    title: Process maturity
    group: process
    typical: medium
    states:
      high: The process is measured and was improved over earlier programs
      medium: The process is written down and has been used before
      low: The process is new or informal
  tool_qualification:
    title: Tool qualification
    group: process
    typical: partial
    states:
      full: Every tool whose output goes unchecked is qualified
      partial: Qualification of such tools has minor open items
      none: Unqualified tools are relied on
  audit_findings:
    title: Audit findings
    group: process
    typical: minor
    states:
      none: Audits were held and found nothing
      minor: Audits found isolated lapses
      major: Audits found systematic lapses or were not held
  requirements_churn:
    title: Requirements churn
    group: process
    typical: medium
    states:
      low: Under 5% of requirements changed after their review
      medium: 5% to 20% changed
      high: Over 20% changed
  open_problem_reports:
    title: Open problem reports
    group: process
    typical: few
    states:
      none: No report is open
      few: A few are open and each is shown to have no safety effect
      many: Many are open or some are not analysed
  static_analysis:
    title: Static analysis
    group: process
    typical: findings
    states:
      clean: Run on all code with no finding left open
      findings: Run with only warnings left open
      none: Not run or errors are left open
  formal_methods:
    title: Formal methods
    group: process
    typical: none
    states:
      used: Key properties have machine-checked proofs
      none: No proofs
  size:
    title: Size
    group: difficulty
    typical: medium
    states:
      small: Under 10 thousand lines of code
      medium: 10 to 100 thousand lines
      large: Over 100 thousand lines
  novelty:
    title: Novelty
    group: difficulty
    typical: medium
    states:
      low: A small change to a design in service
      medium: A new design for a familiar function
      high: A function or technology new to the organisation
  concurrency:
    title: Concurrency
    group: difficulty
    typical: medium
    states:
      low: One cyclic task
      medium: Several tasks on one core with a fixed schedule
      high: Pre-emption or several cores or asynchronous channels

factors:
  process_quality:
    title: Process quality
    states: [sound, poor]
    seen_as: reviews had often been skipped, rushed or only signed
    causes: [A-1.1, A-1.2, A-1.3, A-1.4, A-1.5, A-1.6, A-1.7,
      A-8.1, A-8.2, A-8.3, A-8.4, A-8.5, A-8.6,
      A-9.1, A-9.2, A-9.3, A-9.4, A-9.5, A-10.1, A-10.2, A-10.3,
      team_experience, maturity, tool_qualification, audit_findings, requirements_churn,
      open_problem_reports, static_analysis, formal_methods]
  difficulty:
    title: Difficulty
    states: [ordinary, hard]
    seen_as: the design had to be reworked because the problem was harder than planned
    causes: [size, novelty, concurrency]
  test_rigour:
    title: Test rigour
    states: [thorough, weak]
    seen_as: the tests had left whole kinds of behaviour unchecked
    acts_on: tests
    causes: [A-6.1, A-6.2, A-6.3, A-6.4, A-6.5,
      A-7.1, A-7.2, A-7.3, A-7.4, A-7.5, A-7.6, A-7.7, A-7.8, A-7.9,
      process_quality]

clusters:
  high_level_requirements:
    title: High-level requirements
    section: 6.3.1
    cause: flawed high-level requirements
    objectives: [A-2.1, A-2.2, A-3.1, A-3.2, A-3.3, A-3.4, A-3.5, A-3.6, A-3.7]
  low_level_requirements:
    title: Low-level requirements
    section: 6.3.2
    cause: flawed low-level requirements
    objectives: [A-2.4, A-2.5, A-4.1, A-4.2, A-4.3, A-4.4, A-4.5, A-4.6, A-4.7]
    tests: [A-7.3]
  architecture:
    title: Architecture
    section: 6.3.3
    cause: a flawed software architecture
    objectives: [A-2.3, A-4.8, A-4.9, A-4.10, A-4.11, A-4.12, A-4.13]
  source_code:
    title: Source code
    section: 6.3.4
    cause: a fault in the source code
    objectives: [A-2.6, A-5.1, A-5.2, A-5.3, A-5.4, A-5.5, A-5.6]
    tests: [A-6.1, A-6.2]
  integration:
    title: Integration
    section: 6.3.5
    cause: a fault made in compiling, linking or loading
    objectives: [A-2.7, A-5.7]
    tests: [A-6.5]
  parameter_data:
    title: Parameter data
    section: "6.6"
    cause: wrong parameter data
    objectives: [A-2.7, A-5.8, A-5.9]

features:
  partitioning: {title: Partitioning, objectives: [A-4.13]}
  parameter_data: {title: Parameter data files, clusters: [parameter_data]}

# The objectives that `assurance import` may change, for each kind of tool report.
reports:
  tests: [A-6.1, A-6.2, A-6.3, A-6.4, A-6.5]
  statement_coverage: [A-7.7]
  decision_coverage: [A-7.6]
  mcdc_coverage: [A-7.5]
  static_analysis: [A-5.4]
  static_analysis_in_part: [A-5.3, A-5.6]

fault_size:
  edges: [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1]
  weights: [0.06, 0.12, 0.2, 0.25, 0.22, 0.12, 0.028, 0.0019, 0.0001]
  origin: illustrative
  rationale: A fault that outlives thorough tests needs rare conditions, and nobody can place it within a decade.

# low and high are the 5% and 95% points. The value of a chance is both the median and the mean of its range.
# docs/network.md says what each kind of parameter means.
parameters:
  # The doubt of each cluster when every objective is met.
  doubt.high_level_requirements:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: "The largest cluster, since the tests are written from these same requirements.", value: 0.003, low: 0.000435, high: 0.0065}
  doubt.low_level_requirements:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: "Checked twice, by review and by tests written from the level above.", value: 0.001, low: 0.000175, high: 0.0021}
  doubt.architecture:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: Faults of timing and interaction are few but hard to provoke in a test., value: 0.001, low: 0.000175, high: 0.0021}
  doubt.source_code:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: "Code is reviewed, tested and measured for coverage, so little is left.", value: 0.0005, low: 0.000112, high: 0.001}
  doubt.integration:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: A mechanical step whose errors mostly show at the first run on the target., value: 0.0003, low: 4.36e-05, high: 0.00065}
  doubt.parameter_data:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: "The values are simple but many, and few combinations are ever run.", value: 0.0005, low: 0.000112, high: 0.001}
  doubt.argument:
    value: 0.001249862221161506
    low: 0.00033333
    high: 0.003
    origin: elicited
    by: Expert B
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 0, low: 0.000166666666666667, best: 0.0005, high: 0.0015, rationale: Invented and model-written}
      - {name: Expert B, weight: 1, low: 0.000333333333333333, best: 0.001, high: 0.003, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 3.5415e-05], [0.05, 0.00033333], [0.5, 0.001],
      [0.95, 0.003], [0.9999999999986402, 0.097215],
      ]
    replaces: {origin: illustrative, rationale: "Wrong system requirements lie outside the standard, and are taken to outweigh any one cluster.", value: 0.004, low: 0.000565, high: 0.0087}
  # What leaving out one objective costs.
  omission.A-2.1: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: "With no written requirements, nothing says what correct behaviour is."}
  omission.A-2.2: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: Behaviour that the safety assessment never saw can be hazardous as designed.}
  omission.A-2.3: {value: 0.2, low: 0.0602, high: 0.366, origin: illustrative,
    rationale: Components that grow without a design disagree at their interfaces.}
  omission.A-2.4: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: Coding straight from high-level requirements leaves design choices unreviewed.}
  omission.A-2.5: {value: 0.02, low: 0.00501, high: 0.039, origin: illustrative,
    rationale: Unreported design decisions are narrower than unreported requirements.}
  omission.A-2.6: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: "Without controlled source code, the code reviews have nothing fixed to examine."}
  omission.A-2.7: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: "Without a controlled build, what flies may not be what was verified."}
  omission.A-3.1: {value: 0.1, low: 0.0259, high: 0.192, origin: illustrative,
    rationale: The only check that the software is asked to do what the system needs.}
  omission.A-3.2: {value: 0.06, low: 0.0148, high: 0.117, origin: illustrative,
    rationale: Coder and tester can read an ambiguous requirement in the same wrong way.}
  omission.A-3.3: {value: 0.01, low: 0.0028, high: 0.019, origin: illustrative,
    rationale: Most conflicts with the hardware show later on the target.}
  omission.A-3.4: {value: 0.015, low: 0.00391, high: 0.029, origin: illustrative,
    rationale: A requirement that cannot be checked is usually noticed when its test is written.}
  omission.A-3.5: {value: 0.005, low: 0.00117, high: 0.0099, origin: illustrative,
    rationale: Writing rules prevent faults only indirectly.}
  omission.A-3.6: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: Tracing is how a forgotten system requirement is found.}
  omission.A-3.7: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: Algorithms go wrong at discontinuities that sampled tests step over.}
  omission.A-4.1: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: "The main check on the design, though high-level tests repeat part of it."}
  omission.A-4.2: {value: 0.025, low: 0.00612, high: 0.049, origin: illustrative,
    rationale: Conflicting details turn into code that is right for only one reading.}
  omission.A-4.3: {value: 0.005, low: 0.00117, high: 0.0099, origin: illustrative,
    rationale: Target tests expose most resource conflicts in the design.}
  omission.A-4.4: {value: 0.005, low: 0.00117, high: 0.0099, origin: illustrative,
    rationale: Coverage analysis exposes most design that cannot be tested.}
  omission.A-4.5: {value: 0.003, low: 0.000675, high: 0.006, origin: illustrative,
    rationale: Design rules prevent faults only indirectly.}
  omission.A-4.6: {value: 0.015, low: 0.00391, high: 0.029, origin: illustrative,
    rationale: "Tracing finds dropped requirements, and so do high-level tests."}
  omission.A-4.7: {value: 0.02, low: 0.00501, high: 0.039, origin: illustrative,
    rationale: Loss of numerical accuracy shows only on particular inputs.}
  omission.A-4.8: {value: 0.025, low: 0.00612, high: 0.049, origin: illustrative,
    rationale: A structure at odds with the requirements fails in unusual modes.}
  omission.A-4.9: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: Races and stale data are rarely provoked by tests.}
  omission.A-4.10: {value: 0.01, low: 0.0028, high: 0.019, origin: illustrative,
    rationale: Start-up and interrupt behaviour is only partly exercised on the target.}
  omission.A-4.11: {value: 0.005, low: 0.00117, high: 0.0099, origin: illustrative,
    rationale: Unbounded constructs are also caught by the code checks.}
  omission.A-4.12: {value: 0.003, low: 0.000675, high: 0.006, origin: illustrative,
    rationale: Rules on complexity prevent faults only indirectly.}
  omission.A-4.13: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: A breach lets less assured software corrupt this software.}
  omission.A-5.1: {value: 0.02, low: 0.00501, high: 0.039, origin: illustrative,
    rationale: "Coding slips are common, but tests remove most of them."}
  omission.A-5.2: {value: 0.01, low: 0.0028, high: 0.019, origin: illustrative,
    rationale: Departures from the designed interfaces mostly show at integration.}
  omission.A-5.3: {value: 0.003, low: 0.000675, high: 0.006, origin: illustrative,
    rationale: Coverage analysis exposes most code that cannot be tested.}
  omission.A-5.4: {value: 0.008, low: 0.00179, high: 0.016, origin: illustrative,
    rationale: Coding rules keep out the language's undefined behaviour.}
  omission.A-5.5: {value: 0.006, low: 0.00134, high: 0.012, origin: illustrative,
    rationale: Coverage analysis also finds code that has no requirement.}
  omission.A-5.6: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: "Worst-case stack use, timing and overflow are seldom reached by tests."}
  omission.A-5.7: {value: 0.01, low: 0.0028, high: 0.019, origin: illustrative,
    rationale: A wrong memory map can stay hidden until a rare path runs.}
  omission.A-5.8: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: A wrong value acts like a wrong requirement.}
  omission.A-5.9: {value: 0.015, low: 0.00391, high: 0.029, origin: illustrative,
    rationale: The elements that nobody checked are those used in rare configurations.}
  omission.A-6.1: {value: 0.8, low: 0.636, high: 0.938, origin: illustrative,
    rationale: Software that was never run against its requirements is rarely right.}
  omission.A-6.2: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: Reviews seldom foresee how code behaves on abnormal input.}
  omission.A-6.5: {value: 0.3, low: 0.11, high: 0.513, origin: illustrative,
    rationale: Timing and hardware effects first show on the target.}
  omission.A-7.3: {value: 0.015, low: 0.00391, high: 0.029, origin: illustrative,
    rationale: A requirement that no test covers may never have been implemented.}
  # The share of each cluster's faults that thorough tests remove.
  catch.high_level_requirements: {value: 0.2, low: 0.0602, high: 0.366, origin: illustrative,
    rationale: A test written from a wrong requirement expects the wrong result.}
  catch.low_level_requirements: {value: 0.7, low: 0.479, high: 0.895, origin: illustrative,
    rationale: High-level tests check the design from outside.}
  catch.architecture: {value: 0.6, low: 0.352, high: 0.833, origin: illustrative,
    rationale: Integration tests reach interfaces but few timing patterns.}
  catch.source_code: {value: 0.9, low: 0.813, high: 0.971, origin: illustrative,
    rationale: Requirements-based tests with structural coverage are aimed at exactly these faults.}
  catch.integration: {value: 0.9, low: 0.813, high: 0.971, origin: illustrative,
    rationale: Every run on the target exercises the build.}
  catch.parameter_data: {value: 0.7, low: 0.479, high: 0.895, origin: illustrative,
    rationale: "Tests use the real values, though not in every configuration."}
  weak_tests.catch: {value: 0.3, low: 0.11, high: 0.513, origin: illustrative,
    rationale: Weak tests still find the faults that show on ordinary inputs.}
  weak_tests.shift: {value: 1, low: 0.3, high: 2, origin: illustrative,
    rationale: Weak tests let through faults that are about ten times easier to meet.}
  # The hidden factors.
  adverse.process_quality: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: A flawless record can still hide a process that exists only on paper.}
  adverse.difficulty: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: "Small, familiar, sequential software is now and then subtle."}
  adverse.test_rigour: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: Full coverage can be reached with tests that check little.}
  effect.process_quality: {value: 6, low: 2, high: 15, origin: illustrative,
    rationale: "A poor process weakens every review at once, so it is the stronger common cause."}
  effect.difficulty: {value: 4, low: 2, high: 10, origin: illustrative,
    rationale: Hard problems breed more faults and make each harder to see.}
  # How strongly each piece of evidence, at its worst, points to an adverse factor.
  weight.A-1.1: {value: 0.25, low: 0.0823, high: 0.444, origin: illustrative,
    rationale: Work that was never planned is unlikely to be done consistently.}
  weight.A-1.2: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: "Without gates, work starts from inputs that are not ready."}
  weight.A-1.3: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: Tools picked along the way bring unexamined risks.}
  weight.A-1.4: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: Reused and unusual components slip past the normal checks.}
  weight.A-1.5: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: Reviewers with no rules each apply their own.}
  weight.A-1.6: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: Unchecked plans may leave out whole activities.}
  weight.A-1.7: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: Plans that disagree leave work that each assigns to another.}
  weight.A-8.1: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: Evidence cannot be tied to items that have no identity.}
  weight.A-8.2: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: "Without baselines, a review may be of an old version."}
  weight.A-8.3: {value: 0.25, low: 0.0823, high: 0.444, origin: illustrative,
    rationale: "Untracked problems are forgotten, and untracked changes go unverified."}
  weight.A-8.4: {value: 0.06, low: 0.0148, high: 0.117, origin: illustrative,
    rationale: A release may differ from the approved one.}
  weight.A-8.5: {value: 0.06, low: 0.0148, high: 0.117, origin: illustrative,
    rationale: The wrong software may be loaded.}
  weight.A-8.6: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: A changed compiler silently outdates earlier results.}
  weight.A-9.1: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: Weak plans pass without a second reader.}
  weight.A-9.2: {value: 0.2, low: 0.0602, high: 0.366, origin: illustrative,
    rationale: The main evidence that the plans were really followed.}
  weight.A-9.3: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: Rules that nobody audits fall out of use.}
  weight.A-9.4: {value: 0.05, low: 0.0115, high: 0.099, origin: illustrative,
    rationale: Schedule pressure erodes gates first.}
  weight.A-9.5: {value: 0.12, low: 0.0316, high: 0.229, origin: illustrative,
    rationale: The last chance to notice unfinished work.}
  weight.A-10.1: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: Misreadings of the guidance go uncorrected.}
  weight.A-10.2: {value: 0.06, low: 0.0148, high: 0.117, origin: illustrative,
    rationale: No outsider has challenged the approach.}
  weight.A-10.3: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: Evidence that was never delivered may not exist.}
  weight.team_experience: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: Newcomers do not know where such systems go wrong.}
  weight.maturity: {value: 0.12, low: 0.0316, high: 0.229, origin: illustrative,
    rationale: A process in its first use has holes that nobody has found.}
  weight.tool_qualification: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: A tool's error passes unseen into the product.}
  weight.audit_findings: {value: 0.2, low: 0.0602, high: 0.366, origin: illustrative,
    rationale: The most direct observation of the process as practised.}
  weight.requirements_churn: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: Late changes are verified in haste.}
  weight.open_problem_reports: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: A backlog shows faults arriving faster than they are understood.}
  weight.static_analysis: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: Leaving cheap checks undone suggests that costly ones were skimped.}
  weight.formal_methods: {value: 0.04, low: 0.00996, high: 0.078, origin: illustrative,
    rationale: "Proof is a sign of unusual care, but its absence is normal."}
  weight.size: {value: 0.35, low: 0.133, high: 0.587, origin: illustrative,
    rationale: More code has more places for a fault.}
  weight.novelty: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: New functions have failure modes that nobody has met.}
  weight.concurrency: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: Interleavings outnumber what any review can follow.}
  weight.A-6.1: {value: 0.7, low: 0.479, high: 0.895, origin: illustrative,
    rationale: The backbone of the test campaign.}
  weight.A-6.2: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: Surviving faults lie mostly at abnormal inputs.}
  weight.A-6.3: {value: 0.25, low: 0.0823, high: 0.444, origin: illustrative,
    rationale: Internal cases are hard to reach from outside.}
  weight.A-6.4: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: Defensive code is otherwise never run.}
  weight.A-6.5: {value: 0.4, low: 0.166, high: 0.648, origin: illustrative,
    rationale: Tests on a host miss timing and hardware effects.}
  weight.A-7.1: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: A wrong procedure passes wrong software.}
  weight.A-7.2: {value: 0.25, low: 0.0823, high: 0.444, origin: illustrative,
    rationale: A mismatch that nobody examines finds no fault.}
  weight.A-7.3: {value: 0.3, low: 0.11, high: 0.513, origin: illustrative,
    rationale: Whole requirements may go untested.}
  weight.A-7.4: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: Details of the design may go untested.}
  weight.A-7.5: {value: 0.08, low: 0.0201, high: 0.155, origin: illustrative,
    rationale: It adds to decision coverage only for compound conditions.}
  weight.A-7.6: {value: 0.12, low: 0.0316, high: 0.229, origin: illustrative,
    rationale: Untaken branches hold untested behaviour.}
  weight.A-7.7: {value: 0.25, low: 0.0823, high: 0.444, origin: illustrative,
    rationale: Code that never ran has not been tested at all.}
  weight.A-7.8: {value: 0.12, low: 0.0316, high: 0.229, origin: illustrative,
    rationale: Units can each pass while their interplay is never run.}
  weight.A-7.9: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: Little object code lacks a source line.}
  weight.process_quality: {value: 0.15, low: 0.0415, high: 0.282, origin: illustrative,
    rationale: A poor process tends to write poor tests too.}
  # Shared by all objectives and indicators.
  loss.partial: {value: 0.6, low: 0.352, high: 0.833, origin: illustrative,
    rationale: The part left undone tends to be the hard part.}
  loss.independence: {value: 0.1, low: 0.0259, high: 0.192, origin: illustrative,
    rationale: Authors find most of their own slips but not their own misunderstandings.}
  loss.failed: {value: 1.5, low: 1.1, high: 3, origin: illustrative,
    rationale: One fault found and left suggests others nearby.}
  loss.middle: {value: 0.2, low: 0.0602, high: 0.366, origin: illustrative,
    rationale: Ordinary practice is much nearer the best state than the worst.}
  known_fault: {value: 0.9, low: 0.78, high: 0.989, origin: illustrative,
    rationale: "Most unresolved findings are real, though a few can never affect behaviour."}
  leak: {value: 0.3, low: 0.11, high: 0.513, origin: illustrative,
    rationale: Some faults are of a kind that no objective looks for.}
  # Service history.
  another_fault: {value: 0.65, low: 0.413, high: 0.866, origin: illustrative,
    rationale: "With this value the predictions are not too hopeful on public logs of programs in test, none of them airborne."}
  overall:
    value: 0.012497093776780741
    low: 0.0033333
    high: 0.03
    origin: elicited
    by: Expert A
    date: "2026-12-31"
    source: record.yaml
    pool: the most pessimistic expert
    rationale: "From 1 answer, after round 1: the most pessimistic expert."
    experts:
      - {name: Expert A, weight: 1, low: 0.00333333333333333, best: 0.01, high: 0.03, rationale: Invented and model-written}
    quantiles: [
      [2.86652e-07, 0.00035076], [0.05, 0.0033333], [0.5, 0.01],
      [0.95, 0.03], [0.9999999999987201, 0.54168],
      ]
