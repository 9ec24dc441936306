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

// readSheets returns copies of the workbook's sheets, which it parses only once.
func readSheets(f *input.File) (sheets []*Table, err error) {
	if f.Sheets == nil {
		if sheets, err = parseWorkbook(f); err != nil {
			return nil, err
		}
		for _, t := range sheets {
			f.Sheets = append(f.Sheets, input.Sheet{Name: t.Sheet, Rows: t.Rows, Typed: t.typed})
		}
	}
	sheets = make([]*Table, len(f.Sheets))
	for i, s := range f.Sheets {
		sheets[i] = newTable(f, s.Name, 0)
		sheets[i].Rows, sheets[i].typed = slices.Clone(s.Rows), s.Typed
	}
	return sheets, nil
}

// parseWorkbook returns the visible sheets that hold anything, with numbers as stored and not as shown.
func parseWorkbook(f *input.File) (sheets []*Table, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the library trusts some indices in the file
			err = fmt.Errorf("the xlsx file is damaged: %v", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(f.Workbook),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: textfile.MaxSize, UnzipXMLSizeLimit: textfile.MaxSize})
	if err != nil {
		return nil, fmt.Errorf("this is not a sound xlsx file: %w", err)
	}
	defer func() { _ = book.Close() }() // it has no temporary files
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		t, err := readSheet(f, book, name)
		if err != nil {
			return nil, input.FaultAt(fmt.Sprintf("sheet %q", name), "%v", err)
		}
		if len(t.Rows) > 0 {
			sheets = append(sheets, t)
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("this is not an xlsx file with a sheet that holds anything")
	}
	return sheets, nil
}

func readSheet(f *input.File, book *excelize.File, name string) (*Table, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	t := newTable(f, name, 0)
	t.typed = map[string]bool{}
	for line, total := 1, 0; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if total += len(cells); err != nil || total > maxCells {
			return nil, cmp.Or(err, fmt.Errorf("it passes the limit of %d cells", maxCells))
		}
		for column, cell := range cells {
			if cell != "" && !strings.ContainsAny(cell, ".,") {
				continue
			}
			at, _ := excelize.CoordinatesToCellName(column+1, line)
			kind, _ := book.GetCellType(name, at)
			isText := kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber
			if formula, _ := book.GetCellFormula(name, at); cell == "" && formula != "" && !isText {
				return nil, fmt.Errorf("cell %s has a formula but no stored value; open and save the file in a spreadsheet", at)
			}
			if isText {
				t.typed[cleanCell(cell)] = true
			}
		}
		if err := t.add(line, cells); err != nil {
			return nil, err
		}
	}
	return t, cmp.Or(rows.Error(), rows.Close())
}
