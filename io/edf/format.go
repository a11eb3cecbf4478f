package edf

const (
	maxSignals               = 4096
	maxRecordBytes           = int64(4) << 30
	minRecordDuration        = 1e-7
	maxRecordDuration        = 1e8
	maxRecords               = 99_999_999
	maxSegments              = 1_000_000
	maxAnnotations           = 1_000_000
	maxAnnotationText        = 64 << 20
	maxRecordAnnotationBytes = 16 << 20
	maxFileAnnotationBytes   = int64(4) << 30

	// maxSeconds bounds every time in an annotation list, so that their sums
	// stay finite. It leaves room for writers that count from 1970.
	maxSeconds = 1e11
)

// The header is one block for the file and one for each signal.
const blockBytes = 256

// Bytes a sample.
const (
	edfWidth = 2
	bdfWidth = 3
)

const (
	edfVersion = "0"
	bdfVersion = "\xffBIOSEMI"
)

// The separators of a time-stamped annotation list.
const (
	endOfList     = "\x00"
	endOfField    = "\x14"
	durationStart = "\x15"
)

// A field is a run of header bytes that holds one padded value.
type field struct{ offset, size int }

// The fields of the first block.
var (
	versionField     = field{0, 8}
	patientField     = field{8, 80}
	recordingField   = field{88, 80}
	startDateField   = field{168, 8}
	startTimeField   = field{176, 8}
	headerSizeField  = field{184, 8}
	reservedField    = field{192, 44}
	recordCountField = field{236, 8}
	durationField    = field{244, 8}
	signalCountField = field{252, 4}
)

// The fields of a signal, placed as if it were the only one; see [field.of].
var (
	labelField       = field{0, 16}
	unitField        = field{96, 8}
	physicalMinField = field{104, 8}
	physicalMaxField = field{112, 8}
	digitalMinField  = field{120, 8}
	digitalMaxField  = field{128, 8}
	samplesField     = field{216, 8}
)

// of locates a signal's field in a header of n signals, which stores all the
// labels first, then all the transducers, and so on.
func (f field) of(signal, n int) field {
	return field{blockBytes + f.offset*n + signal*f.size, f.size}
}

func (f field) in(header []byte) []byte {
	return header[f.offset : f.offset+f.size]
}

func formatName(width int) string {
	if width == bdfWidth {
		return "BDF"
	}
	return "EDF"
}

// digitalLimits returns the extremes that a sample of width bytes can hold.
func digitalLimits(width int) (lowest, highest int) {
	highest = 1<<(8*width-1) - 1
	return -highest - 1, highest
}
