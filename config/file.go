package config

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pelletier/go-toml/v2"

	"github.com/floorgate/floorgate/internal/spelling"
)

// file is the TOML document. Its values are kept as they were typed, so that a
// price never passes through a float and each error can be worded for its key.
type file struct {
	FIX       fixTable       `toml:"fix"`
	Console   *consoleTable  `toml:"console"`
	Cluster   *clusterTable  `toml:"cluster"`
	Schedule  scheduleTable  `toml:"schedule"`
	Limits    limitsTable    `toml:"limits"`
	Journal   journalTable   `toml:"journal"`
	Rehearsal rehearsalTable `toml:"rehearsal"`
	Symbols   []symbolTable  `toml:"symbol"`
	Sessions  []sessionTable `toml:"session"`
}

// A value is the text of a TOML string, number, boolean or date.
type value struct {
	text string
	set  bool
}

func (v *value) UnmarshalTOML(raw []byte) error {
	*v = value{strings.TrimSpace(string(raw)), true}
	if !strings.HasPrefix(v.text, `"`) && !strings.HasPrefix(v.text, "'") {
		if strings.ContainsAny(v.text, "[{=") {
			return unstable.NewParserError(raw, "a single value is needed")
		}
		return nil
	}
	var quoted struct{ Text string }
	err := toml.Unmarshal([]byte("text = "+v.text), &quoted)
	v.text = quoted.Text
	return err
}

func decode(name, text string) (*file, error) {
	f := &file{}
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().EnableUnmarshalerInterface().Decode(f)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var problems []error
		for i := range unknown.Errors {
			problems = append(problems, unknownKey(name, &unknown.Errors[i]))
		}
		return nil, errors.Join(problems...)
	}
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		row, _ := bad.Position()
		line := strings.TrimSpace(strings.Split(text+"\n", "\n")[row-1])
		return nil, fmt.Errorf("%s:%d: %s", name, row, explainSyntax(line, bad))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return f, checkNesting(name, text)
}

// checkNesting refuses a key such as lrp.low, which the decoder would take for lrp.
func checkNesting(name, text string) error {
	var document map[string]any
	_ = toml.Unmarshal([]byte(text), &document) // it has been decoded once already
	for tableName, node := range document {
		tables, isList := node.([]any)
		if !isList {
			tables = []any{node}
		}
		for _, table := range tables {
			keys, _ := table.(map[string]any)
			for key, v := range keys {
				if _, nested := v.(map[string]any); nested {
					return fmt.Errorf("%s: %s.%s: takes a single value, and has no keys of its own", name, tableName, key)
				}
			}
		}
	}
	return nil
}

// explainSyntax never quotes a value, which might be a password.
func explainSyntax(line string, err *toml.DecodeError) string {
	problem := strings.TrimPrefix(err.Error(), "toml: ")
	key, _, isPair := strings.Cut(line, "=")
	switch key = strings.TrimSpace(key); {
	case strings.ContainsAny(line, "“”‘’"):
		return key + `: the line has curly quotes; use plain ones, "like this"`
	case strings.ContainsAny(line, "\u00a0\u200b\u202f\u3000\ufeff"):
		return key + ": the line has a no-break or invisible space; type it again with plain spaces"
	case isPair && strings.Contains(problem, "single value"):
		return key + ": takes a single value, not a list or a table"
	case isPair && strings.Contains(problem, "already"):
		return key + ": is set twice; keep one"
	case isPair:
		return fmt.Sprintf(`%s: cannot be read; put text, addresses and durations in quotes, as in %s = "...", `+
			"and lists in brackets", key, key)
	case strings.HasPrefix(line, "["):
		return fmt.Sprintf("%s: %s; symbols and sessions take double brackets, [[symbol]], and other tables single ones", line, problem)
	}
	return problem + `; a line is a [table], a # comment or key = "value"`
}

func unknownKey(name string, err *toml.DecodeError) error {
	row, _ := err.Position()
	table := reflect.TypeFor[file]()
	for i, part := range err.Key() {
		keys, next := keysOf(table, part)
		if next == nil {
			return fmt.Errorf("%s:%d: %s: unknown key; %s", name, row, strings.Join(err.Key()[:i+1], "."), spelling.Hint(part, keys))
		}
		table = next
	}
	return fmt.Errorf("%s:%d: %s: unknown key", name, row, strings.Join(err.Key(), "."))
}

// keysOf returns a table's keys, and the type of the one named, if it has it.
func keysOf(table reflect.Type, name string) (keys []string, named reflect.Type) {
	for table.Kind() == reflect.Pointer || table.Kind() == reflect.Slice {
		table = table.Elem()
	}
	for field := range table.Fields() {
		if keys = append(keys, field.Tag.Get("toml")); strings.EqualFold(field.Tag.Get("toml"), name) {
			named = field.Type
		}
	}
	return keys, named
}
