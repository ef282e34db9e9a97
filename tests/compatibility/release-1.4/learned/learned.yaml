# Written by `assurance learn`. Do not edit it: learn again, or write a model that extends this one.
# The values below take the place of the starting model's. `learned` says what they follow from.
format: 1
extends: do178c
fault_size:
  edges: [1.0e-09, 1.0e-08, 1.0e-07, 1.0e-06, 1.0e-05, 0.0001, 0.001, 0.01, 0.1, 1]
  weights: [0.06, 0.12, 0.18087941, 0.2462069, 0.22854007, 0.13036467, 0.031662113, 0.0022268717, 0.00011995094]
  origin: illustrative
  rationale: "Updated by 12 past projects, which leave the share of faults too small to show as it was. A fault that outlives thorough tests needs rare conditions, and nobody can place it within a decade."
parameters:
  doubt.high_level_requirements:
    value: 0.1782
    low: 0.02851
    high: 0.3583
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 0.003."
    quantiles: [
      [0.01, 0.01457], [0.05, 0.02851], [0.25, 0.07488],
      [0.5, 0.1268], [0.75, 0.206], [0.95, 0.3583],
      [0.99, 0.4835],
      ]
  doubt.low_level_requirements:
    value: 0.08323
    low: 0.009311
    high: 0.2009
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 0.001."
    quantiles: [
      [0.01, 0.004655], [0.05, 0.009311], [0.25, 0.02592],
      [0.5, 0.05278], [0.75, 0.09211], [0.95, 0.2009],
      [0.99, 0.2973],
      ]
  doubt.architecture:
    value: 0.1329
    low: 0.01733
    high: 0.2879
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 0.001."
    quantiles: [
      [0.01, 0.008889], [0.05, 0.01733], [0.25, 0.04675],
      [0.5, 0.08711], [0.75, 0.1517], [0.95, 0.2879],
      [0.99, 0.402],
      ]
  doubt.source_code:
    value: 0.04666
    low: 0.004669
    high: 0.1197
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 5e-4."
    quantiles: [
      [0.01, 0.002168], [0.05, 0.004669], [0.25, 0.01387],
      [0.5, 0.02559], [0.75, 0.04772], [0.95, 0.1197],
      [0.99, 0.1913],
      ]
  doubt.integration:
    value: 0.03172
    low: 0.002959
    high: 0.08184
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 3e-4."
    quantiles: [
      [0.01, 0.001406], [0.05, 0.002959], [0.25, 0.008361],
      [0.5, 0.01615], [0.75, 0.03335], [0.95, 0.08184],
      [0.99, 0.1332],
      ]
  doubt.parameter_data:
    value: 0.05368
    low: 0.004442
    high: 0.1348
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 5e-4."
    quantiles: [
      [0.01, 0.002013], [0.05, 0.004442], [0.25, 0.01426],
      [0.5, 0.02815], [0.75, 0.05838], [0.95, 0.1348],
      [0.99, 0.2159],
      ]
  doubt.argument:
    value: 0.2317
    low: 0.06085
    high: 0.44
    origin: measured
    source: projects.csv
    rationale: "Updated by 12 past projects, from 0.004."
    quantiles: [
      [0.01, 0.0346], [0.05, 0.06085], [0.25, 0.123],
      [0.5, 0.1937], [0.75, 0.282], [0.95, 0.44],
      [0.99, 0.551],
      ]
  another_fault:
    value: 0.5815
    low: 0.366
    high: 0.7962
    origin: illustrative
    rationale: "Updated by 12 past projects, from 0.65. With this value the predictions are not too hopeful on public logs of programs in test, none of them airborne."
    quantiles: [
      [0.01, 0.284], [0.05, 0.366], [0.25, 0.4894],
      [0.5, 0.5788], [0.75, 0.6675], [0.95, 0.7962],
      [0.99, 0.8639],
      ]
learned:
  inputs:
    - {file: projects.csv, sha256: c0c285521ea7443fb4d24f44e2a331bd36a79c65d373b9bb0aa1b3aa7b99e8d2}
  start: d6070f8f3af996ef1106688c5d92b2f482b09b4a2b2d5ae1ca70f9605007b3f6
  unit: flights
  unprobed: 0
  too_small: 0.18
  disagreement: "The starting model and the record disagree. The starting model is too hopeful: 4 of 12 past projects had a fault, where it expects 0.062. So no doubt is written lower than the projects alone give it."
  levels:
    - {name: A, before: 0.0102243, after: 0.492435, low: 0.206182, high: 0.690867, from_data: 0.95, vague_low: 0.2062, vague_high: 0.6908}
    - {name: B, before: 0.0290283, after: 0.523993, low: 0.228435, high: 0.718167, from_data: 0.9, vague_low: 0.2285, vague_high: 0.7181}
    - {name: C, before: 0.10943, after: 0.56209, low: 0.25499, high: 0.753939, from_data: 0.9, vague_low: 0.255, vague_high: 0.7539}
    - {name: D, before: 0.660185, after: 0.831545, low: 0.489669, high: 0.9431, from_data: 0.9, vague_low: 0.4297, vague_high: 0.9431}
  values:
    - {name: doubt.high_level_requirements, before: 0.003, after: 0.1782, low: 0.02851, high: 0.3583, from_data: 0.75, origin: measured}
    - {name: doubt.low_level_requirements, before: 0.001, after: 0.08323, low: 0.009311, high: 0.2009, from_data: 0.75, origin: measured}
    - {name: doubt.architecture, before: 0.001, after: 0.1329, low: 0.01733, high: 0.2879, from_data: 0.75, origin: measured}
    - {name: doubt.source_code, before: 0.0005, after: 0.04666, low: 0.004669, high: 0.1197, from_data: 0.75, origin: measured}
    - {name: doubt.integration, before: 0.0003, after: 0.03172, low: 0.002959, high: 0.08184, from_data: 0.75, origin: measured}
    - {name: doubt.parameter_data, before: 0.0005, after: 0.05368, low: 0.004442, high: 0.1348, from_data: 0.75, origin: measured}
    - {name: doubt.argument, before: 0.004, after: 0.2317, low: 0.06085, high: 0.44, from_data: 0.85, origin: measured}
    - {name: another_fault, before: 0.65, after: 0.5815, low: 0.366, high: 0.7962, from_data: 0.1, origin: illustrative}
    - {name: fault_size, before: 0.000279357, after: 0.000318608, low: 2.06599e-05, high: 0.00113315, from_data: 0, origin: illustrative}
  projects:
    - {name: P1, faults: 1, expected: 0.348, low: 0, high: 2, level: A, demands: 1000003, doubt_without: 0.402, pull: 1.225, score: -6.525, starting_score: -8.696}
    - {name: P2, faults: 1, expected: 0.4, low: 0, high: 2, level: A, demands: 2000006, doubt_without: 0.4146, pull: 1.1878, score: -3.533, starting_score: -5.723}
    - {name: P3, faults: 1, expected: 0.398, low: 0, high: 2, level: A, demands: 3000009, doubt_without: 0.4149, pull: 1.1869, score: -3.513, starting_score: -5.704}
    - {name: P4, faults: 1, expected: 0.426, low: 0, high: 2, level: A, demands: 4000012, doubt_without: 0.4151, pull: 1.1863, score: -3.501, starting_score: -5.692}
    - {name: P5, faults: 0, expected: 0.42, low: 0, high: 2, level: A, demands: 5000015, doubt_without: 0.5233, pull: 0.9411, score: -0.218, starting_score: -0.005}
    - {name: P6, faults: 0, expected: 0.395, low: 0, high: 2, level: A, demands: 6000018, doubt_without: 0.5238, pull: 0.9402, score: -0.221, starting_score: -0.005}
    - {name: P7, faults: 0, expected: 0.452, low: 0, high: 2, level: A, demands: 7000021, doubt_without: 0.5242, pull: 0.9395, score: -0.224, starting_score: -0.005}
    - {name: P8, faults: 0, expected: 0.43, low: 0, high: 2, level: A, demands: 8000024, doubt_without: 0.5246, pull: 0.9388, score: -0.226, starting_score: -0.005}
    - {name: P9, faults: 0, expected: 0.452, low: 0, high: 2, level: A, demands: 9000027, doubt_without: 0.5249, pull: 0.9383, score: -0.227, starting_score: -0.005}
    - {name: P10, faults: 0, expected: 0.449, low: 0, high: 2, level: A, demands: 10000030, doubt_without: 0.5251, pull: 0.9378, score: -0.229, starting_score: -0.005}
    - {name: P11, faults: 0, expected: 0.462, low: 0, high: 2, level: A, demands: 11000033, doubt_without: 0.5254, pull: 0.9374, score: -0.23, starting_score: -0.005}
    - {name: P12, faults: 0, expected: 0.46, low: 0, high: 2, level: A, demands: 12000036, doubt_without: 0.5256, pull: 0.937, score: -0.231, starting_score: -0.005}
  causes:
    - {name: high_level_requirements, faults: 0, expected: 0.171, low: 0, high: 1}
    - {name: low_level_requirements, faults: 0, expected: 0.052, low: 0, high: 1}
    - {name: architecture, faults: 1, expected: 0.119, low: 0, high: 1}
    - {name: source_code, faults: 0, expected: 0.028, low: 0, high: 0}
    - {name: integration, faults: 0, expected: 0.012, low: 0, high: 0}
    - {name: parameter_data, faults: 0, expected: 0.046, low: 0, high: 0}
    - {name: argument, faults: 0, expected: 0.572, low: 0, high: 1}
  scores: {learned: -18.878, starting: -25.858, error: 3.93, refitted: 0}
  more_projects: 41
  checks: {seed: 0, r_hat: 1.0017, effective_draws: 2908, error: 0.015}
  seal: b6ca5476a15e33571e2148ea0c49db0cc3210275baef0a430eab72931c72e139
