// Package dictionary reads the venue's data dictionaries, and checks messages against them.
package dictionary

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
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
	fix42 = sync.OnceValue(func() *Dictionary { return load(venue.FIX42, parse("FIX.4.2")) })
	fix44 = sync.OnceValue(func() *Dictionary { return load(venue.FIX44, parse("FIX.4.4")) })
	fixt  = sync.OnceValue(func() *Dictionary {
		both, transport := parse("FIX.5.0SP2"), parse("FIXT.1.1")
		both.Header = transport.Header
		maps.Copy(both.Messages, transport.Messages)
		maps.Copy(both.FieldTypeByTag, transport.FieldTypeByTag)
		maps.Copy(both.FieldTypeByName, transport.FieldTypeByName)
		return load(venue.FIXT11, both)
	})
)

// For returns the dictionary of a version.
func For(version venue.Version) *Dictionary {
	switch version {
	case venue.FIX42:
		return fix42()
	case venue.FIXT11:
		return fixt()
	}
	return fix44()
}

func parse(name string) *datadictionary.DataDictionary {
	xml, _ := spec.Dictionary(name)
	parsed, err := datadictionary.ParseSrc(bytes.NewReader(xml))
	if err != nil {
		panic(fmt.Sprintf("the embedded %s dictionary does not parse: %v", name, err))
	}
	return parsed
}

func load(version venue.Version, parsed *datadictionary.DataDictionary) *Dictionary {
	d := &Dictionary{version: version, parsed: parsed, messages: map[string]*messageRules{}}
	for msgType, def := range parsed.Messages {
		d.messages[msgType] = compile(parsed.Header, def)
	}
	return d
}

// IsInHeader reports whether a tag belongs to the standard header.
func (d *Dictionary) IsInHeader(t wire.Tag) bool { return d.parsed.Header.Fields[int(t)] != nil }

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

// MessageName is a kind of message.
type MessageName struct{ MsgType, Name string }

// MessageNames returns the messages that the venue speaks, by name.
func (d *Dictionary) MessageNames() (all []MessageName) {
	for msgType, m := range d.parsed.Messages {
		all = append(all, MessageName{msgType, m.Name})
	}
	slices.SortFunc(all, func(a, b MessageName) int { return cmp.Compare(a.Name, b.Name) })
	return all
}

// NamedField is a field as people read it.
type NamedField struct {
	Tag     wire.Tag `json:"tag"`
	Name    string   `json:"name"`
	Value   string   `json:"value"`
	Meaning string   `json:"meaning,omitempty"`
}

// Name names each of a message's fields, and each value that is one of an enumeration's.
func (d *Dictionary) Name(fields wire.Fields) (named []NamedField) {
	for _, f := range fields {
		named = append(named, NamedField{f.Tag, d.FieldName(f.Tag), string(f.Value), d.ValueName(f.Tag, string(f.Value))})
	}
	return named
}
