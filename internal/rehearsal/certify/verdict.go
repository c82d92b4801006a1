package certify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/wire"
)

// Outcome is how a check came out.
type Outcome string

// The outcomes.
const (
	Passed     Outcome = "passed"
	Failed     Outcome = "failed"
	Skipped    Outcome = "skipped"
	NotChecked Outcome = "not checked"
	NotRun     Outcome = "not run"
)

// Result is that of one check: a step, one of its questions, or a habit.
type Result struct {
	Name        string  `json:"name"`
	Instruction string  `json:"instruction"`
	Optional    bool    `json:"optional,omitempty"`
	IsQuestion  bool    `json:"question,omitempty"`
	IsHabit     bool    `json:"habit,omitempty"`
	Outcome     Outcome `json:"outcome"`
	Problem     string  `json:"problem,omitempty"`
	Rule        string  `json:"rule,omitempty"`
	Cure        string  `json:"cure,omitempty"`

	Took     time.Duration `json:"-"`
	Messages []Exhibit     `json:"-"`
}

// Blocks reports whether the result keeps the client from passing.
func (r Result) Blocks() bool { return !r.Optional && r.Outcome != Passed && r.Outcome != NotChecked }

// Word is the outcome, except that an optional step's failure is a warning.
func (r Result) Word() string {
	if r.Optional && r.Outcome == Failed {
		return "warning"
	}
	return string(r.Outcome)
}

func (r Result) summary() string { return strings.TrimSuffix(r.Word()+": "+r.Problem, ": ") }

// Exhibit is a message as it is shown, with its fields named.
type Exhibit struct {
	Time       time.Time               `json:"time"`
	FromClient bool                    `json:"from_client"`
	Name       string                  `json:"name"`
	Gist       string                  `json:"gist"` // the fields that say most
	Fields     []dictionary.NamedField `json:"fields,omitempty"`
	IsCulprit  bool                    `json:"-"`
}

// exhibits shows the latest of some messages, up to a little after the culprit if there is one.
func exhibits(messages []*message, culprit *message) []Exhibit {
	const most, after, longestValue, mostFields = 40, 3, 200, 100
	if i := slices.Index(messages, culprit); i >= 0 {
		messages = messages[:min(len(messages), i+1+after)]
	}
	all := []Exhibit{}
	for _, m := range messages[max(0, len(messages)-most):] {
		names := dictionary.For(m.connection.identity.version)
		e := Exhibit{Time: m.time.UTC(), FromClient: m.fromClient, Name: names.MessageName(m.fields.String(tag.MsgType)), IsCulprit: m == culprit}
		switch {
		case m.isEnd:
			e.Name = "(closes the connection)"
		case m.garbled != "":
			e.Name = "(garbled: " + m.garbled + ")"
		}
		e.Fields = names.Name(slices.DeleteFunc(slices.Clone(m.fields[:min(len(m.fields), mostFields)]), isEnvelope))
		for i, f := range e.Fields {
			if e.Fields[i].Value = printable(f.Value[:min(len(f.Value), longestValue)]); slices.Contains(gist, f.Tag) {
				e.Gist = strings.TrimSpace(fmt.Sprintf("%s %d=%s", e.Gist, f.Tag, e.Fields[i].Value))
			}
		}
		e.Name = printable(e.Name)
		all = append(all, e)
	}
	return all
}

var gist = []wire.Tag{
	tag.MsgSeqNum, tag.PossDupFlag, tag.ClOrdID, tag.OrigClOrdID, tag.OrdStatus, tag.BeginSeqNo, tag.EndSeqNo, tag.NewSeqNo, tag.TestReqID, tag.RefSeqNum, tag.Text,
}

// isEnvelope reports whether a field is the same in every message, or says nothing about it.
func isEnvelope(f wire.Field) bool {
	return slices.Contains([]wire.Tag{tag.BeginString, tag.BodyLength, tag.CheckSum, tag.SenderCompID, tag.TargetCompID}, f.Tag)
}

var printable = history.Printable

// Sender is who sent it.
func (e Exhibit) Sender() string {
	return map[bool]string{true: "client", false: "venue"}[e.FromClient]
}

// Verdict is the end of a run.
type Verdict struct {
	Plan, Client string
	Started      time.Time
	Took         time.Duration
	Results      []Result
}

// Passed reports whether every required step and every habit passed.
func (v *Verdict) Passed() bool { return !slices.ContainsFunc(v.Results, Result.Blocks) }

// Headline says how the run went.
func (v *Verdict) Headline() string {
	counts := map[string]int{}
	for _, r := range v.Results {
		counts[r.Word()]++
	}
	var parts []string
	for _, word := range []string{string(Passed), string(Failed), "warning", string(Skipped), string(NotChecked), string(NotRun)} {
		if counts[word] > 0 {
			parts = append(parts, fmt.Sprint(counts[word], " ", word, map[bool]string{true: "s"}[word == "warning" && counts[word] > 1]))
		}
	}
	return fmt.Sprintf("%s, in %v", strings.Join(parts, ", "), v.Took.Round(100*time.Millisecond))
}

// String lays the verdict out for a terminal: each failure in full, and then a table.
func (v *Verdict) String() string {
	var b strings.Builder
	for _, r := range v.Results {
		if r.Outcome == Failed {
			fmt.Fprintf(&b, "\n%s %s: %s\n", strings.ToUpper(r.Word()), printable(r.Name), r.Account())
		}
	}
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "\nCHECK\tRESULT\tNOTE\n")
	for _, r := range v.Results {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", printable(r.Name), r.Word(), printable(r.Problem))
	}
	_ = table.Flush()
	verdict := map[bool]string{true: "PASSED", false: "FAILED"}[v.Passed()]
	return fmt.Sprintf("%s\n%s the %s plan, %s: %s.\n", b.String(), verdict, printable(v.Plan), printable(cmp.Or(v.Client, "with no client")), v.Headline())
}

// Account is a failure in full: the problem, the rule, the cure and the last messages.
func (r Result) Account() string {
	const most = 8
	lines := []string{printable(r.Problem)}
	for _, part := range [...][2]string{{"Rule", r.Rule}, {"Cure", r.Cure}} {
		if part[1] != "" {
			lines = append(lines, fmt.Sprintf("  %s: %s", part[0], printable(part[1])))
		}
	}
	shown := slices.Clone(r.Messages)
	for i := 0; i < len(shown) && len(shown) > most; i++ { // the earliest heartbeats say least
		if shown[i].Name == "Heartbeat" && !shown[i].IsCulprit {
			shown = slices.Delete(shown, i, i+1)
			i--
		}
	}
	for _, e := range shown[max(0, len(shown)-most):] {
		mark := map[bool]string{true: ">", false: " "}[e.IsCulprit]
		lines = append(lines, fmt.Sprintf("%s %s %-6s %s", mark, e.Time.Format("15:04:05.000"), e.Sender(), e.Name))
		lines = append(lines, wrapFields(e.Fields)...)
	}
	return strings.Join(lines, "\n")
}

func wrapFields(fields []dictionary.NamedField) (lines []string) {
	const width, indent = 110, "      "
	for _, f := range fields {
		word := fmt.Sprintf("%s(%d)=%s", f.Name, f.Tag, f.Value)
		if f.Tag == tag.MsgType {
			continue
		} else if f.Meaning != "" {
			word += " " + f.Meaning
		}
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < width {
			lines[last] += "  " + word
		} else {
			lines = append(lines, indent+word)
		}
	}
	return lines
}
