// Package report draws results as self-contained pages.
//
// A page depends on nothing but its arguments, not even on the date, so the
// stored results always give the same bytes. The Go files work out what a page
// holds, and the templates lay it out and carry its fixed words.
package report

import (
	"bytes"
	"embed"
	"html/template"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/samber/lo"

	"github.com/eegpipe/eegpipe/internal/names"
)

// Signature is within the first 512 bytes of every page, by which a file is known as one.
const Signature = `<meta name="generator" content="eegpipe">`

//go:embed templates
var templateFiles embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"signature": func() template.HTML { return Signature },
		"link":      link,
		"count":     names.Count,
		"join":      strings.Join,
		"brief":     brief,
		"percent":   percent,
		"pValue":    pValue,
		"method":    methodName,
	}).ParseFS(templateFiles, "templates/*"))
})

func render[V resultPage | studyPage](name string, view V) ([]byte, error) {
	var page bytes.Buffer
	if err := templates().ExecuteTemplate(&page, name, view); err != nil {
		return nil, err
	}
	if utf8.Valid(page.Bytes()) {
		return page.Bytes(), nil
	}
	// This replaces byte by byte, as result.json does.
	return []byte(string(bytes.Runes(page.Bytes()))), nil
}

// link returns the address of a relative path with forward slashes. The
// leading dot keeps a name with a colon from being read as a scheme.
func link(path string) string {
	return "./" + strings.Join(lo.Map(strings.Split(path, "/"), func(name string, _ int) string { return url.PathEscape(name) }), "/")
}

// figure is a drawing that a reader can save.
type figure struct {
	SVG     template.HTML
	File    string // the name that it is saved under
	Caption string
}

var unsafeInFileName = regexp.MustCompile(`[^\pL\pN.-]+`)

// newFigure takes a document from package chart or scalp, which escape all
// text, and the words that tell it from the other figures of a study.
func newFigure(document string, words ...string) figure {
	const longestWord = 32
	words = lo.Map(words, func(word string, _ int) string {
		return strings.Trim(lo.Substring(unsafeInFileName.ReplaceAllString(word, "-"), 0, longestWord), ".-")
	})
	return figure{SVG: template.HTML(document), File: strings.Join(lo.Compact(words), "_") + ".svg"}
}
