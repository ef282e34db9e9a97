format: 1
name: Pitch control
description: >-
  A fictional function: one air data unit feeds two flight control computers, and either computer is enough.
  Invented: every figure and document here and in the files beside it.
failure: Loss of pitch control

items:
  sensor: sensor.yaml
  left: left.yaml
  right: right.yaml

fails_if:
  any:
    - sensor
    - all: [left, right]
      # Without this, the pair is only as good as its better computer.
      credit:
        reason: Two companies built the computers, with no contact, in different languages (Diversity report DR-3)
        common_cause: 1e-4

unit: flights
conversions: {hours: 0.5}       # the sensor's record is in hours, and a flight takes two
horizon: 1e5
claims:
  - {survival: 0.997}
