// Package yamlfile reads the YAML of study configs and site files, with errors
// that name the line.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"symfree/internal/files/textfile"
	"symfree/internal/phrase/nearest"
	"symfree/rsa"
)

// Format is the version of these files. One that states none is of version 1.
const Format = 1

const maxSize = 1 << 20

// A Value is one scalar, as text, so that `time: 12:00` and `name: no` mean what they say.
type Value struct {
	Text string
	Line int
}

// Fault returns an error at the value's line.
func (v Value) Fault(format string, args ...any) error {
	return &rsa.InputError{Place: fmt.Sprint("line ", v.Line), Cause: fmt.Sprintf(format, args...)}
}

// A Field is the value or values of a key.
type Field struct {
	Values []Value
	List   bool // it was written as a list
}

// Parse reads a mapping whose keys are among lists and scalars, or "format". Only
// the former may hold lists.
func Parse(data []byte, lists, scalars []string) (map[string]Field, error) {
	if len(data) > maxSize {
		return nil, &rsa.InputError{Cause: fmt.Sprintf("the file is above the limit of %d bytes", maxSize)}
	}
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var document, extra yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, &rsa.InputError{Cause: "the file is empty"}
	} else if err != nil {
		return nil, &rsa.InputError{Cause: "broken YAML: " + strings.TrimPrefix(err.Error(), "yaml: ")}
	}
	if err := decoder.Decode(&extra); !errors.Is(err, io.EOF) {
		return nil, Value{Line: max(extra.Line, 1)}.Fault("the file must hold one YAML document")
	}
	root := document.Content[0]
	if root.Kind != yaml.MappingNode {
		return nil, Value{Line: root.Line}.Fault("expected lines of the form `key: value`")
	}
	fields, known := map[string]Field{}, slices.Concat(lists, scalars, []string{"format"})
	for pair := range slices.Chunk(root.Content, 2) {
		key := Value{strings.ReplaceAll(strings.ToLower(pair[0].Value), "-", "_"), pair[0].Line}
		if !slices.Contains(known, key.Text) {
			return nil, key.Fault("unknown key %q%s", pair[0].Value, nearest.Hint(key.Text, known))
		}
		if _, repeated := fields[key.Text]; repeated {
			return nil, key.Fault("the key %q is repeated", key.Text)
		}
		if fields[key.Text], err = field(key, pair[1], slices.Contains(lists, key.Text)); err != nil {
			return nil, err
		}
	}
	if f, ok := fields["format"]; ok && f.Values[0].Text != fmt.Sprint(Format) {
		return nil, f.Values[0].Fault("format version %s is unknown to this release, which reads version %d", f.Values[0].Text, Format)
	}
	return fields, nil
}

func field(key Value, node *yaml.Node, mayList bool) (Field, error) {
	node = resolve(node)
	f, items := Field{List: node.Kind == yaml.SequenceNode}, []*yaml.Node{node}
	if f.List {
		items = node.Content
		if !mayList {
			return f, key.Fault("%s takes one value, not a list", key.Text)
		}
	}
	for _, item := range items {
		item = resolve(item)
		if item.Kind != yaml.ScalarNode || item.Tag == "!!null" {
			return f, Value{Line: item.Line}.Fault("%s needs a plain value here; put text with a colon or # in quotes", key.Text)
		}
		f.Values = append(f.Values, Value{item.Value, item.Line})
	}
	return f, nil
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}
