// Package textfile is the one place where users' files become UTF-8 text.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"symfree/internal/files/safefile"
	"symfree/rsa"
)

// MaxSize limits a file, and what an xlsx file unpacks to.
const MaxSize = 512 << 20

// Exists reports whether a name is that of something other than a folder.
func Exists(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir()
}

// Read returns the bytes of a file, or for "-" of the standard input.
func Read(name string) ([]byte, error) {
	file := os.Stdin
	if name != "-" {
		var err error
		if file, err = os.Open(name); err != nil {
			return nil, Blame(name, safefile.Cause(err))
		}
		defer func() { _ = file.Close() }() // it was only read
	}
	tooLarge := fmt.Errorf("the file is above the limit of %d MiB", MaxSize>>20)
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Size() > MaxSize {
		return nil, Blame(name, tooLarge)
	} else if err == nil {
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(file, MaxSize+1)); err != nil {
		return nil, Blame(name, safefile.Cause(err))
	}
	if data.Len() > MaxSize {
		return nil, Blame(name, tooLarge)
	}
	return data.Bytes(), nil
}

// ReadOr is Read, but returns the built-in data of that name if there is no such file.
func ReadOr(name string, builtin func(name string) ([]byte, bool)) ([]byte, error) {
	if data, ok := builtin(name); ok && !Exists(name) {
		return data, nil
	}
	return Read(name)
}

// Blame makes an error an [rsa.InputError] of a file, unless it already names one.
func Blame(name string, err error) error {
	if err == nil {
		return nil
	}
	fault, ok := errors.AsType[*rsa.InputError](err)
	if !ok {
		return &rsa.InputError{File: name, Cause: err.Error()}
	}
	if fault.File != "" {
		return err
	}
	return &rsa.InputError{File: name, Place: fault.Place, Cause: fault.Cause}
}

// Decode returns a file's text, with lines ending in \n. guessed says that it was
// not UTF-8 and had no mark, and was read as Windows-1252.
func Decode(data []byte) (text string, guessed bool, err error) { return DecodeAs(data, "") }

// DecodeAs is Decode for a file whose encoding is named, unless the name is "".
// A byte-order mark overrules the name.
func DecodeAs(data []byte, name string) (text string, guessed bool, err error) {
	decoder := marked(data)
	if bytes.HasPrefix(data, []byte("\uFEFF")) && utf8.Valid(data) { // the name is meant for another file of the run
		name = ""
	}
	if decoder == nil && name == "" && !utf8.Valid(data) {
		if match := xmlEncoding.FindSubmatch(data[:min(len(data), 200)]); match != nil && !bytes.EqualFold(match[1], []byte("utf-8")) {
			name = string(match[1])
		} else if utf8Letter.Match(bytes.ToValidUTF8(data, nil)) {
			return "", false, &rsa.InputError{Place: firstInvalidLine(data), Cause: "the file mixes UTF-8 with another encoding; save it as UTF-8, or name its encoding with --encoding"}
		} else {
			guessed, decoder = true, charmap.Windows1252
		}
	}
	if decoder == nil && name != "" {
		if decoder, err = htmlindex.Get(name); err != nil {
			return "", false, &rsa.InputError{Cause: fmt.Sprintf("the encoding %q is unknown", name)}
		}
	}
	if decoder != nil {
		if data, err = decoder.NewDecoder().Bytes(data); err != nil {
			return "", false, &rsa.InputError{Cause: "the file is not valid in its encoding: " + err.Error()}
		}
		if at := bytes.IndexRune(data, utf8.RuneError); at >= 0 {
			return "", false, &rsa.InputError{Place: lineAt(data, at), Cause: "a character is not valid in the file's encoding; save it as UTF-8, or name its encoding with --encoding"}
		}
	}
	// Files that were joined or saved twice have marks further in; DOS ends a file with Ctrl-Z.
	text = strings.TrimRight(strings.ReplaceAll(string(data), "\uFEFF", ""), "\x1a\x00")
	if strings.Contains(text, "\x00") {
		return "", false, &rsa.InputError{Cause: "this is not a text file; unpack it, or save it as CSV or xlsx"}
	}
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, guessed, nil
}

var (
	xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)
	// Accented Latin letters in UTF-8 do not arise by chance in Western text of one byte a letter.
	utf8Letter = regexp.MustCompile(`[\x{C0}-\x{17F}]`)
)

// marked returns the encoding that a byte-order mark or the zero bytes of UTF-16 show, or nil.
func marked(data []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	var zeros [2]int
	sample := data[:min(len(data), 400)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch many := len(sample) / 4; {
	case zeros[1] > many && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > many && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func firstInvalidLine(data []byte) string {
	return lineAt(data, max(bytes.IndexRune(data, utf8.RuneError), 0))
}

func lineAt(data []byte, offset int) string {
	return fmt.Sprint("line ", bytes.Count(data[:offset], []byte("\n"))+1)
}
