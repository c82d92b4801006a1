package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/floorgate/floorgate/internal/venue"
)

// UseRules has the venue follow a version of the rules from here on.
type UseRules struct{ Version venue.Rules }

func (UseRules) actor() venue.CompID { return "" }
func (a UseRules) String() string    { return fmt.Sprint("rules ", a.Version) }

func parseRules(words []string) (Action, error) {
	if len(words) != 1 {
		return nil, errors.New("rules takes one version, as \"gateway version\" prints it")
	}
	n, _ := strconv.Atoi(words[0])
	if !slices.Contains(venue.KnownRules, venue.Rules(n)) {
		return nil, fmt.Errorf("%q is not a version of the rules; this gateway knows %v", words[0], venue.KnownRules)
	}
	return UseRules{venue.Rules(n)}, nil
}
