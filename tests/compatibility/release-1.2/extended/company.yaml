format: 1
extends: do332
name: Company rules
objectives:
  - {id: CO-1, table: Company, topic: Stack use measured, required: RR--, lapse: Nobody measured the stack}
  - {id: A-7.OO.10, required: IIR-, unconfirmed: no}
clusters:
  source_code: {objectives: [CO-1]}
parameters:
  omission.CO-1: {value: 0.02, origin: illustrative, rationale: Invented}
