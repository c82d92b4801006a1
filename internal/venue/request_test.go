package venue

import (
	"reflect"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/codec"
)

// fill gives every field a value, and as far as it can a different one.
func fill(v reflect.Value, next *int64) {
	*next++
	switch {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(*next, 1).UTC()))
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field, next)
		}
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), next)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString(time.Duration(*next).String())
	case v.Kind() == reflect.Uint8: // which may be an enumeration
		v.SetUint(1)
	case v.CanUint():
		v.SetUint(uint64(*next))
	default:
		v.SetInt(*next)
	}
}

// A field that is added to a command or a setting, and not to its code method, would be lost at a restart.
func TestEveryFieldOfEveryCommandIsStored(t *testing.T) {
	for _, newCommand := range blankCommands {
		written, read := Request{Command: newCommand()}, Request{}
		fill(reflect.ValueOf(written.Command).Elem(), new(int64))
		w := codec.Writer(nil)
		codec.Label(&w)
		written.Code(&w)
		r := codec.Reader(w.Bytes())
		codec.Label(&r)
		if read.Code(&r); r.Finish() != nil || !reflect.DeepEqual(read, written) {
			t.Errorf("wrote %#v\nread  %#v, %v", written.Command, read.Command, r.Err())
		}
	}
}
