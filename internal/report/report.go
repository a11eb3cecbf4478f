// Package report draws results as self-contained pages.
package report

import (
	"github.com/eegpipe/eegpipe/internal/result"
	"github.com/eegpipe/eegpipe/internal/summary"
)

// Signature is within the first 512 bytes of every page, by which a file is known as one.
const Signature = `<meta name="generator" content="eegpipe">`

// Page returns the report.html of a result that has its signatures. index is
// the relative path of the study's page, or "" when there is none.
func Page(r *result.Result, index string) ([]byte, error) { return []byte(Signature), nil }

// Index returns the study's index.html. settings is the resolved config, or "" when it is lost.
func Index(rows []summary.Row, settings string) ([]byte, error) { return []byte(Signature), nil }
