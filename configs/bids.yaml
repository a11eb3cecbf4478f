# A flicker study laid out as BIDS. Copy this file next to the dataset's folder.
# `eegpipe init bids` drafts the same from your own files, and docs/recordings.md
# explains the choices.

# The labels sub- and ses- in the paths name the volunteer and the session. Runs
# are pooled. Write .bdf for BioSemi files, and your own task's name.
recordings: bids/sub-*/**/*_task-flicker_*eeg.edf
sessions: separate # or pool
output: results

# A column alpha_hz gives each volunteer's alpha frequency. It may be n/a.
participants: bids/participants.tsv

events:
  from: tsv # the texts are in trial_type or value; `column` names another

conditions:
  - event: stim {hz} Hz # a condition for each number found
  # - {event: 7, hz: 9.5} # a code in the column value
  # - {event: rest}

trains:
  offset: 0 # seconds from the event's onset
  # duration: 4 # default: to the end of the event's own duration

# Channels that *_channels.tsv marks as bad, or as another type than EEG, are left
# out. Scalp maps use *_electrodes.tsv where there is one.
channels:
  reference: recorded # or average

analyses:
  fft: {tensor: fft}
  fft-whitened: {tensor: fft, whiten: true}
  morlet: {tensor: morlet} # 3 to 15 Hz; low and high move the band
