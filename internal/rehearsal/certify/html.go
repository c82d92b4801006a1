package certify

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
)

//go:embed report.html
var page string

// WriteHTML writes the verdict as one page that loads nothing and runs nothing.
func (v *Verdict) WriteHTML(w io.Writer) error {
	only := func(keep func(Result) bool) []Result {
		return slices.DeleteFunc(slices.Clone(v.Results), func(r Result) bool { return !keep(r) })
	}
	t, err := template.New("report").Parse(page)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		*Verdict
		Steps, Habits []Result
	}{v, only(func(r Result) bool { return !r.IsHabit }), only(func(r Result) bool { return r.IsHabit })})
}
