package vocabulary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
)

var joiners = strings.NewReplacer("-", "_", " ", "_")

// Fold returns a keyword as the venue spells it: in lower case, with underscores between its parts.
func Fold(word string) string { return joiners.Replace(strings.ToLower(strings.TrimSpace(word))) }

// Choice returns the index of a word among some keywords.
func Choice(word string, choices ...string) (int, error) {
	isIt := func(choice string) bool {
		return strings.ReplaceAll(Fold(choice), "_", "") == strings.ReplaceAll(Fold(word), "_", "")
	}
	if i := slices.IndexFunc(choices, isIt); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%q is not known; %s", word, spelling.Hint(word, choices))
}

// Flag reads a yes or a no.
func Flag(word string) (bool, error) {
	switch Fold(word) {
	case "true", "yes", "y", "on":
		return true, nil
	case "false", "no", "n", "off":
		return false, nil
	}
	return false, fmt.Errorf("%q is not known; use true or false, or yes or no", word)
}

var versionNoise = strings.NewReplacer("fix", "", ".", "", "_", "")

// Version reads a version of FIX. Every FIX 5.0 is carried by FIXT.1.1.
func Version(word string) (venue.Version, error) {
	switch versionNoise.Replace(Fold(word)) {
	case "42":
		return venue.FIX42, nil
	case "44":
		return venue.FIX44, nil
	case "t11", "t", "50", "50sp1", "50sp2":
		return venue.FIXT11, nil
	}
	return venue.FIX42, fmt.Errorf("%q is not a version that the venue speaks; use FIX.4.2, FIX.4.4, or FIX.5.0SP2 (FIXT.1.1)", word)
}

// Session returns the session that a word names: exactly or, if only one fits, in another case. Failing that it returns the word.
func Session(r *venue.Reference, word venue.CompID) venue.CompID {
	return respell(word, r.Members, func(m *venue.Member) venue.CompID { return m.CompID })
}

// Symbol is Session for a symbol.
func Symbol(r *venue.Reference, word venue.Ticker) venue.Ticker {
	return respell(word, r.Listings, func(l *venue.Listing) venue.Ticker { return l.Ticker })
}

func respell[Name ~string, T any](word Name, all []T, nameOf func(*T) Name) Name {
	var alike []Name
	for i := range all {
		if name := nameOf(&all[i]); name == word {
			return word
		} else if strings.EqualFold(string(name), string(word)) {
			alike = append(alike, name)
		}
	}
	if len(alike) == 1 {
		return alike[0]
	}
	return word
}
