// Package edf reads and writes EDF, EDF+, BDF and BDF+ recordings.
//
// A file is a header followed by records of equal duration, each holding a
// fixed number of samples of every signal. [Open] reads the header and the
// annotations; samples stay on disk until [File.ReadPhysical] or
// [File.ReadDigital] asks for a window of them.
//
// # Time and position
//
// Times are in seconds since the first sample and include any pauses. Sample
// positions count stored samples from 0 and so do not include pauses.
// [File.Segments] links the two: time t in segment g is, for signal s, at
//
//	g.FirstRecord*s.SamplesPerRecord + round((t - g.Onset)*s.Rate)
//
// Messages number signals and records from 1, as viewers do.
//
// # Files that bend the specification
//
// Harmless departures are read without remark: decimal commas, NUL padding,
// Latin-1 text, a wrong reserved field, and annotation lists that Nihon Kohden
// systems run together. Those that may matter, such as a wrong record count or
// a damaged annotation, are listed in [File.Warnings]. A file whose samples or
// their times cannot be known is refused with a [*FormatError].
//
// The patient and recording fields of the header are never kept or quoted.
//
// # Limits
//
// A file past one of these is refused with an [*UnsupportedError]:
//
//	signals                       4,096
//	record size                   4 GiB
//	record duration               1e-7 s to 1e8 s
//	records                       99,999,999
//	segments                      1,000,000
//	annotations                   1,000,000, with 64 MiB of text
//	size of annotation signals    16 MiB a record, 4 GiB a file
package edf
