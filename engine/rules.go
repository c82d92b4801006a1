package engine

import "fmt"

// RulesVersion rises whenever some sequence of commands would give different
// events than it did before. A caller that stores commands to replay them
// should store this with them, and replay them after [Book.UseRules].
const RulesVersion = correctedRules

// The versions of the rules. Where one replaced a rule, the code asks [Book.before].
const (
	firstRules = 1
	// correctedRules follow the filings on the setter beside odd lots, the bid
	// that discretion is measured from, and the better price for CCS.
	correctedRules = 2
)

// UseRules has the book follow a version of the rules, from 1 to
// [RulesVersion], from its next command on. A book that is new, or has been
// read by [Book.UnmarshalBinary], follows the latest.
func (b *Book) UseRules(version int) error {
	if version < firstRules || version > RulesVersion {
		return fmt.Errorf("engine: there are no rules of version %d; the latest is %d", version, RulesVersion)
	}
	b.rules, b.rulesAreNew = version, true
	return nil
}

// before reports whether the book follows rules older than a version.
func (b *Book) before(version int) bool { return b.rules < version }

// takeUpRules names the setters that the last command would have named under these rules.
func (b *Book) takeUpRules() {
	b.rulesAreNew = false
	for i := range b.sides {
		b.nameSetter(&b.sides[i])
	}
}
