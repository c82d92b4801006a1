package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/internal/venue"
)

// scriptDrills are the drills that a test symbol can run: the venue's own acts, and wait.
func scriptDrills() map[DrillVerb]drillForm {
	forms := maps.Clone(sessionDrills)
	maps.DeleteFunc(forms, func(_ DrillVerb, f drillForm) bool { return f.act == 0 })
	forms["wait"] = drillForm{"100ms", venue.Pause, false, func(d *Drill, words []string) (err error) {
		d.For, err = oneDuration(d, words, longestDelay)
		return err
	}}
	return forms
}

const longestScript = 100

// ParseScript reads what a test symbol does with a request: drills, each without its session and its order.
func ParseScript(drills []string) (acts []venue.Act, err error) {
	if len(drills) > longestScript {
		return nil, fmt.Errorf("has %d drills, and the limit is %d", len(drills), longestScript)
	}
	forms := scriptDrills()
	for _, text := range drills {
		words, err := Words(text)
		if err != nil || len(words) == 0 {
			return nil, fmt.Errorf("%q is not a drill, such as \"fill 50%%\"", text)
		}
		d := Drill{Verb: DrillVerb(strings.ToLower(words[0]))}
		form, ok := forms[d.Verb]
		if !ok {
			return nil, fmt.Errorf("%q is not a drill that a symbol can run; %s", words[0], hint(words[0], forms))
		}
		if d.Act.Verb = form.act; len(acts) > 0 && acts[len(acts)-1].Verb == venue.RejectNext {
			return nil, fmt.Errorf("%q comes after reject, which ends the request; remove one", text)
		}
		if err := form.explain(string(d.Verb), form.read(&d, words[1:])); err != nil {
			return nil, err
		}
		acts = append(acts, d.Act)
	}
	return acts, checkScript(acts)
}

func checkScript(acts []venue.Act) error {
	at := func(verb venue.Verb) int {
		return slices.IndexFunc(acts, func(a venue.Act) bool { return a.Verb == verb })
	}
	if first := slices.IndexFunc(acts, func(a venue.Act) bool { return !a.Precedes() }); first >= 0 {
		if slices.ContainsFunc(acts[first:], func(a venue.Act) bool { return a.Verb == venue.RejectNext || a.Verb == venue.HoldRequests }) {
			return errors.New("reject and hold apply to the request itself, so they must come first")
		}
	}
	if (at(venue.HoldRequests) < 0) != (at(venue.ReleaseRequests) < 0) {
		return errors.New("hold and release go together; give both")
	}
	return nil
}
