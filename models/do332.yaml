# DO-178C with the two objectives that its supplement on object-oriented technology, DO-332, adds to table A-7.
# docs/extending.md explains it. To use it, write `model: do332` in a case.
#
# Both parameters here are illustrative and model-written.
format: 1
extends: do178c
name: DO-178C with DO-332
note: >-
  A-7.OO.10 and A-7.OO.11 stand for the objectives that DO-332 adds to table A-7. They are illustrative: their topics,
  sections and parameters are model-written, and what they require is unconfirmed for each level. Check them against
  your copy of DO-332. Its changes to the other objectives are not modelled.

objectives:
  - {id: A-7.OO.10, table: A-7, section: OO.6.7.1, required: IIR-, unconfirmed: yes,
    topic: "Local type consistency: subclasses can stand in for their parents",
    lapse: "Nobody showed that an overriding method keeps the promises of the method that it overrides"}
  - {id: A-7.OO.11, table: A-7, section: OO.6.8.1, required: IIR-, unconfirmed: yes,
    topic: "Dynamic memory withstands exhaustion, fragmentation and stale references",
    lapse: "Memory is allocated at run time, and nobody showed that it cannot run out or be used after release"}

# They join a cluster that exists, whose doubt is for software that meets all its objectives. So meeting them
# gives the figure of DO-178C and no better, and leaving one out costs its omission.
clusters:
  source_code:
    objectives: [A-7.OO.10, A-7.OO.11]

parameters:
  omission.A-7.OO.10: {value: 0.02, low: 0.00501, high: 0.039, origin: illustrative,
    rationale: Tests can cover every call and still miss the subclass that breaks its caller's assumptions.}
  omission.A-7.OO.11: {value: 0.03, low: 0.00722, high: 0.059, origin: illustrative,
    rationale: "Like stack overflow, a leak or a fragmented heap shows only after longer runs than most tests make."}
