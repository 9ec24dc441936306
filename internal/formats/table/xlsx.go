package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"symfree/internal/files/textfile"
	"symfree/internal/formats/input"
)

// parseWorkbook gives a file, once, its sheets that hold anything, with numbers as stored and not as shown.
func parseWorkbook(f *input.File) (err error) {
	if f.Sheets != nil {
		return nil
	}
	defer func() {
		if cause := recover(); cause != nil { // the library trusts some indices in the file
			err = fmt.Errorf("the xlsx file is damaged: %v", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(f.Workbook),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: textfile.MaxSize, UnzipXMLSizeLimit: textfile.MaxSize})
	if err != nil {
		return fmt.Errorf("this is not a sound xlsx file: %w", err)
	}
	defer func() { _ = book.Close() }() // it has no temporary files
	var sheets []*input.Sheet
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name)
		s := &input.Sheet{Name: name, Hidden: !visible, Typed: map[string]bool{}, Grouped: map[[2]int]bool{}}
		if err := readSheet(book, s); err != nil && visible {
			return input.FaultAt(fmt.Sprintf("sheet %q", name), "%v", err)
		} else if err == nil && len(s.Rows) > 0 {
			sheets = append(sheets, s)
		}
	}
	f.Sheets = sheets
	if sheets == nil {
		return errors.New("this is not an xlsx file with a sheet that holds anything")
	}
	return nil
}

func readSheet(book *excelize.File, s *input.Sheet) error {
	rows, err := book.Rows(s.Name)
	if err != nil {
		return err
	}
	var t Table
	total, styles := 0, numberStyles{book, map[int]bool{}}
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		total += len(cells)
		if err != nil || total > maxCells {
			return cmp.Or(err, errTooManyCells)
		}
		for column, cell := range cells {
			if len(cell) > 3 && strings.Trim(cell, "0123456789") == "" && styles.groups(s.Name, column+1, line) {
				s.Grouped[[2]int{line, column}] = true
			}
			if cell != "" && !strings.ContainsAny(cell, ".,") {
				continue
			}
			at, _ := excelize.CoordinatesToCellName(column+1, line)
			kind, _ := book.GetCellType(s.Name, at)
			isText := kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber
			if cell == "" && !isText && lacksValue(book, s.Name, at) {
				return fmt.Errorf("cell %s has a formula but no stored value; open and save the file in a spreadsheet", at)
			}
			if isText {
				s.Typed[cleanCell(cell)] = true
			}
		}
		r := cleanRow(line, cells)
		if len(r.Cells) > 0 && rows.GetRowOpts().Hidden {
			s.Folded++
		}
		if err := t.add(r); err != nil {
			return err
		}
	}
	s.Rows = t.Rows
	return cmp.Or(rows.Error(), rows.Close(), spreadMerged(book, s))
}

// lacksValue reports whether a cell, or the merged one that covers it, has a formula that was never worked out.
func lacksValue(book *excelize.File, sheet, at string) bool {
	if formula, _ := book.GetCellFormula(sheet, at); formula == "" {
		return false
	}
	value, _ := book.GetCellValue(sheet, at, excelize.Options{RawCellValue: true})
	return value == ""
}

// numberStyles remembers which of a workbook's styles put marks between thousands.
type numberStyles struct {
	book    *excelize.File
	grouped map[int]bool
}

func (n numberStyles) groups(sheet string, column, line int) bool {
	at, _ := excelize.CoordinatesToCellName(column, line)
	id, _ := n.book.GetCellStyle(sheet, at)
	if _, known := n.grouped[id]; !known {
		builtIn := []int{3, 37, 38} // the forms of #,##0
		style, err := n.book.GetStyle(id)
		n.grouped[id] = err == nil && (slices.Contains(builtIn, style.NumFmt) || style.CustomNumFmt != nil && strings.Contains(*style.CustomNumFmt, "#,#"))
	}
	if !n.grouped[id] {
		return false
	}
	kind, _ := n.book.GetCellType(sheet, at)
	return kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber
}
