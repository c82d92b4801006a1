// Package dictionary reads the venue's data dictionaries, and checks messages against them.
package dictionary

import (
	"bytes"
	"fmt"
	"strconv"
	"sync"

	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
	"github.com/floorgate/floorgate/spec"
)

// Dictionary is one FIX version as the venue speaks it.
type Dictionary struct {
	version  venue.Version
	parsed   *datadictionary.DataDictionary
	messages map[string]*messageRules
}

var (
	fix42 = sync.OnceValue(func() *Dictionary { return load(venue.FIX42) })
	fix44 = sync.OnceValue(func() *Dictionary { return load(venue.FIX44) })
)

// For returns the dictionary of a version.
func For(version venue.Version) *Dictionary {
	if version == venue.FIX42 {
		return fix42()
	}
	return fix44() // what the venue speaks of FIX 5.0 is the same
}

func load(version venue.Version) *Dictionary {
	xml, _ := spec.Dictionary(string(version))
	parsed, err := datadictionary.ParseSrc(bytes.NewReader(xml))
	if err != nil {
		panic(fmt.Sprintf("the embedded %s dictionary does not parse: %v", version, err))
	}
	d := &Dictionary{version: version, parsed: parsed, messages: map[string]*messageRules{}}
	for msgType, def := range parsed.Messages {
		d.messages[msgType] = compile(parsed.Header, def)
	}
	return d
}

// Has reports whether the venue speaks a MsgType in this version.
func (d *Dictionary) Has(msgType string) bool { return d.messages[msgType] != nil }

// FieldName returns a tag's name, or its number if the venue does not speak it.
func (d *Dictionary) FieldName(t wire.Tag) string {
	if f := d.parsed.FieldTypeByTag[int(t)]; f != nil {
		return f.Name()
	}
	return strconv.Itoa(int(t))
}

// Tag returns the tag of a field name, or false.
func (d *Dictionary) Tag(name string) (wire.Tag, bool) {
	if f := d.parsed.FieldTypeByName[name]; f != nil {
		return wire.Tag(f.Tag()), true
	}
	return 0, false
}

// ValueName returns the name of an enumerated value, or "".
func (d *Dictionary) ValueName(t wire.Tag, value string) string {
	if f := d.parsed.FieldTypeByTag[int(t)]; f != nil {
		return f.Enums[value].Description
	}
	return ""
}

// MessageName returns a MsgType's name, or the MsgType itself.
func (d *Dictionary) MessageName(msgType string) string {
	if m := d.parsed.Messages[msgType]; m != nil {
		return m.Name
	}
	return msgType
}
