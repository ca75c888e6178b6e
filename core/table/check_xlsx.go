package table

// excelize hides the faults of a workbook: it takes one in a sheet or in the shared
// texts for their end, and a cell whose text is missing for an empty one. So those
// parts are read once before it sees them.

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html/charset"
)

// checkArchive returns the inflated size of a workbook that is sound and within the limits.
func (r *Reader) checkArchive(file *io.SectionReader) (size int64, err error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return 0, fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}
	for _, part := range archive.File { // archive/zip holds each part to the size that it claims
		size += int64(min(part.UncompressedSize64, math.MaxInt64>>16))
		if err := r.checkInflation(file.Size(), size); err != nil {
			return 0, err
		}
	}
	var shared sharedTexts
	if err := visitParts(archive, "sharedstrings.xml", shared.measure); err != nil {
		return 0, err
	}
	if err := visitParts(archive, "worksheets", shared.follow); err != nil {
		return 0, err
	}
	// Many cells can name one long text, and excelize reads a row whole.
	if err := r.checkInflation(file.Size(), shared.widestRow); err != nil {
		return 0, err
	}
	return size, r.checkSize(shared.total)
}

// visitParts reads the XML parts whose names hold a word.
func visitParts(archive *zip.Reader, word string, visit func(xml.Token) error) error {
	for _, part := range archive.File {
		if name := strings.ToLower(part.Name); strings.Contains(name, word) && strings.HasSuffix(name, ".xml") {
			if err := visitXML(part, visit); err != nil {
				return fmt.Errorf("the workbook is damaged in %s: %w", part.Name, err)
			}
		}
	}
	return nil
}

func visitXML(part *zip.File, visit func(xml.Token) error) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = charset.NewReaderLabel
	for err == nil {
		var token xml.Token
		if token, err = decoder.Token(); err == nil {
			err = visit(token)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// sharedTexts adds up the bytes that cells take from a workbook's table of texts.
type sharedTexts struct {
	sizes                 []int64
	row, widestRow, total int64

	inCell, inValue bool // of a cell that names a shared text
	index           []byte
}

// measure visits the table.
func (s *sharedTexts) measure(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		if t.Name.Local == "si" {
			s.sizes = append(s.sizes, 0)
		}
	case xml.CharData:
		if len(s.sizes) > 0 {
			s.sizes[len(s.sizes)-1] += int64(len(t))
		}
	}
	return nil
}

// follow visits a sheet.
func (s *sharedTexts) follow(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		switch t.Name.Local {
		case "row":
			s.row = 0
		case "c":
			s.inCell = slices.ContainsFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == "t" && a.Value == "s" })
		case "v":
			s.inValue, s.index = s.inCell, s.index[:0]
		}
	case xml.CharData:
		if s.inValue {
			s.index = append(s.index, t...)
		}
	case xml.EndElement:
		if s.inValue && t.Name.Local == "v" {
			s.inValue = false
			return s.count(strings.TrimSpace(string(s.index)))
		}
	}
	return nil
}

func (s *sharedTexts) count(index string) error {
	if index == "" {
		return nil
	}
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(s.sizes) {
		return fmt.Errorf("a cell names the shared text %.20q, of %d that there are", index, len(s.sizes))
	}
	s.row, s.total = s.row+s.sizes[i], s.total+s.sizes[i]
	s.widestRow = max(s.widestRow, s.row)
	return nil
}
