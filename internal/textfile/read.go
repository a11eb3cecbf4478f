// Package textfile reads text and numbers as editors and spreadsheets save them.
package textfile

import (
	"fmt"
	"io"
	"math"
	"os"
)

// Read returns the text of an ordinary file of at most maxBytes bytes, decoded
// as by [Decode]. Every error names the path.
func Read(path string, maxBytes int64) (string, error) {
	// Opening a named pipe would wait for a writer, so look first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", err
	case info.IsDir():
		return "", fmt.Errorf("%s: this is a folder, not a text file", path)
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s: this is a pipe or a device; save the text as an ordinary file", path)
	case info.Size() > maxBytes:
		return "", tooLarge(path, maxBytes)
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()

	// The byte past the limit shows a file that has grown since.
	b, err := io.ReadAll(io.LimitReader(f, min(maxBytes, math.MaxInt64-1)+1))
	if err != nil {
		return "", err
	}
	if int64(len(b)) > maxBytes {
		return "", tooLarge(path, maxBytes)
	}
	text, err := Decode(b)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func tooLarge(path string, maxBytes int64) error {
	limit := fmt.Sprintf("%d bytes", maxBytes)
	if maxBytes > 0 && maxBytes%(1<<20) == 0 {
		limit = fmt.Sprintf("%d MiB", maxBytes>>20)
	}
	return fmt.Errorf("%s: the file is larger than the limit of %s; check that it is the right one", path, limit)
}
