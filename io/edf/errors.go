package edf

import "fmt"

// A FormatError reports a file that is meant to be EDF or BDF but is too
// damaged to read. Its message names the file, the place and the cause.
type FormatError struct{ message string }

func (e *FormatError) Error() string { return e.message }

// An UnsupportedError reports a file in another format, or one that is past a
// limit of this package.
type UnsupportedError struct{ message string }

func (e *UnsupportedError) Error() string { return e.message }

func (f *File) malformed(format string, args ...any) error {
	return &FormatError{f.name + ": " + fmt.Sprintf(format, args...)}
}

func (f *File) unsupported(format string, args ...any) error {
	return &UnsupportedError{f.name + ": " + fmt.Sprintf(format, args...)}
}

func (f *File) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, f.name+": "+fmt.Sprintf(format, args...))
}

// A tally folds a fault that may recur in every record into one warning.
type tally struct{ count, firstRecord int }

func (t *tally) add(record int) {
	if t.count == 0 {
		t.firstRecord = record
	}
	t.count++
}

func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("record %d", t.firstRecord+1)
	}
	return fmt.Sprintf("record %d (%d cases in all)", t.firstRecord+1, t.count)
}

func (f *File) warnOf(t tally, fault string) {
	if t.count > 0 {
		f.warn("%v: %s", t, fault)
	}
}
