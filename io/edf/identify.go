package edf

import "bytes"

// lookalikes are files that turn up among recordings, by their first bytes.
var lookalikes = []struct{ prefix, advice string }{
	{"\x00\x05\x16\x07", "it is a ._ file that macOS leaves beside the real one"},
	{"version https://git-lfs", "it is a Git LFS pointer; fetch the data with git lfs pull"},
	{"/annex/objects/", "it is a git-annex pointer; fetch the data with datalad get"},
	{"\x1f\x8b", "it is compressed with gzip; unpack it first"},
	{"PK\x03\x04", "it is a zip archive; unpack it first"},
	{"GDF ", "it is a GDF file; export it as EDF+ or BDF+"},
	{"Brain Vision", "it is a BrainVision file; export it as EDF+ or BDF+"},
	{"BrainVision", "it is a BrainVision file; export it as EDF+ or BDF+"},
	{"MATLAB ", "it is a MATLAB or EEGLAB file; export it as EDF+ or BDF+"},
}

// identify sets the sample width from the first bytes of the file.
func (f *File) identify(start []byte) error {
	version := start[:min(len(start), versionField.size)]
	switch {
	case len(start) == 0:
		return f.malformed("the file is empty")
	case start[0] == bdfVersion[0] && isPlainText(version[1:]):
		f.width = bdfWidth
		return nil
	case fieldText(version) == edfVersion:
		f.width = edfWidth
		return nil
	}
	for _, other := range lookalikes {
		if bytes.HasPrefix(start, []byte(other.prefix)) {
			return f.unsupported("not an EDF or BDF recording: %s", other.advice)
		}
	}
	return f.unsupported("not an EDF or BDF recording: it does not start with the version field of either")
}

// isPlainText tells a BDF version from the other things that start with 0xFF,
// such as JPEG images and UTF-16 text.
func isPlainText(b []byte) bool {
	return !bytes.ContainsFunc(b, func(r rune) bool { return r > '~' })
}
