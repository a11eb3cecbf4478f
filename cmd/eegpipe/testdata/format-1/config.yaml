# The settings of the results in this folder, as eegpipe resolved them.
# Each run writes this file anew: to change a setting, edit your own config.
recordings: ['../data/sub-{subject}.edf']
output: .
participants: ../participants.tsv
sessions: separate
events:
  from: annotations
conditions:
  - event: Photic {ratio} alpha
  - event: missing
trains:
  offset: 0
channels:
  reference: [recorded]
cleaning:
  channels: true
  trains: true
filter:
  low: 3
  high: 40
analyses:
  fft:
    tensor: fft
    low: 5
    high: 12
    bins: 22
    taper: none
    whiten: true
  morlet:
    tensor: morlet
    low: 6
    high: 12
    bins: 10
    spacing: period
    cycles: 7
    step: 0.25
    whiten: false
rank:
  method: large
  threshold: 0.57
  fallback: large-pf
decomposition:
  selection: rec-ps
  polish: true
  lines: true
