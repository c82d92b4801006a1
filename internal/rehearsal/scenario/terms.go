package scenario

// The one reader of a typed order, for scenarios, the console and "gateway send" alike.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// A Desk is what a reader knows of where an order is going. The zero value knows nothing.
type Desk struct {
	Reference *venue.Reference
	Symbol    venue.Ticker // if that has been said apart from the terms
}

var scenarioDesk = Desk{Symbol: DefaultSymbol}

// looksLikeASymbol is for a venue that may list what it is sent.
var looksLikeASymbol = regexp.MustCompile(`^[A-Z][A-Z0-9.]{0,7}$`)

// listed returns the symbol that a word is, in any case, or "".
func (d Desk) listed(word string) venue.Ticker {
	if d.Symbol != "" && strings.EqualFold(word, string(d.Symbol)) {
		return d.Symbol
	}
	if d.Reference != nil {
		if symbol := vocabulary.Symbol(d.Reference, venue.Ticker(word)); d.Reference.Lists(symbol) {
			return symbol
		}
	}
	return ""
}

// Respell returns a symbol as the venue lists it, or as it is if the venue does not.
func (d Desk) Respell(symbol venue.Ticker) venue.Ticker {
	return cmp.Or(d.listed(string(symbol)), symbol)
}

func isSide(word string) bool { return isBuyOrSell(word) || strings.EqualFold(word, "short") }

func isBuyOrSell(word string) bool {
	return strings.EqualFold(word, "buy") || strings.EqualFold(word, "sell")
}

// shorthands stand for other words. "market" and "limit" are checked against the price, and not sent.
var shorthands = map[string][]string{
	"mkt": {"market"}, "mid": {"midpoint"}, "mpl": {"midpoint"}, "moo": {"market", "open"}, "loo": {"limit", "open"}, "moc": {"market", "close"}, "loc": {"limit", "close"}, "shares": {},
}

type termsReader struct {
	Desk
	Order
	hasQty, isMarket, isLimit bool
}

// ParseTerms reads "buy|sell|short QTY [SYMBOL] [@PRICE] [OPTION...]". After the side, the order of the words is free.
func (d Desk) ParseTerms(words []string) (Order, error) {
	r := termsReader{Desk: d}
	if len(words) < 2 {
		return r.Order, errors.New("an order is buy or sell, a quantity, then optionally a symbol, @PRICE and options")
	}
	words, err := r.readSide(joinPrices(words))
	for i := 0; err == nil && i < len(words); i++ {
		err = r.read(words[i])
	}
	switch {
	case err != nil:
	case !r.hasQty:
		err = errors.New("the order has no quantity")
	case r.isMarket && r.Price != 0:
		err = errors.New("a market order has no price")
	case r.isLimit && r.Price == 0:
		err = errors.New("a limit order needs @PRICE")
	case r.Has("short") && r.Side == engine.Buy:
		err = errors.New("a buy cannot be short")
	}
	return r.Order, err
}

// joinPrices writes "at 20.05", "@ 20.05" and "100@20.05" with @PRICE as a word of its own, and "stop 19.90" as stop=19.90.
func joinPrices(words []string) (joined []string) {
	for i := 0; i < len(words); i++ {
		if strings.EqualFold(words[i], "stop") && i > 1 && i+1 < len(words) && strings.IndexAny(words[i+1], "@$.0123456789") == 0 {
			i++
			joined = append(joined, "stop="+strings.TrimPrefix(words[i], "@"))
			continue
		}
		before, price, hasPrice := strings.Cut(words[i], "@")
		if strings.EqualFold(words[i], "at") && i+1 < len(words) && strings.IndexAny(words[i+1], "$.0123456789") == 0 {
			before, hasPrice = "", true
		}
		if !hasPrice || strings.Contains(before, "=") {
			joined = append(joined, words[i])
			continue
		}
		if price == "" && i+1 < len(words) {
			i++
			price = words[i]
		}
		if before != "" {
			joined = append(joined, before)
		}
		joined = append(joined, "@"+price)
	}
	return joined
}

func (r *termsReader) readSide(words []string) (rest []string, err error) {
	r.Side, rest = engine.Sell, words[1:]
	switch strings.ToLower(words[0]) {
	case "buy":
		r.Side = engine.Buy
	case "sell":
	case "short":
		if len(rest) > 0 && strings.EqualFold(rest[0], "sell") {
			rest = rest[1:]
		}
		err = r.add(Option{Name: "short"})
	default:
		err = fmt.Errorf("%q is not a side; use buy, sell or short", words[0])
	}
	return rest, err
}

func (r *termsReader) read(word string) (err error) {
	name, value, hasValue := strings.Cut(word, "=")
	name = vocabulary.Fold(name)
	_, isOption := optionRules[name]
	_, isShorthand := shorthands[name]
	isKeyword, symbol := isOption || isShorthand || name == "market" || name == "limit", r.listed(word)
	switch {
	case strings.HasPrefix(word, "@") && r.Price != 0:
		return fmt.Errorf("%s is a second price", word)
	case strings.HasPrefix(word, "@"):
		r.Price, err = vocabulary.Price(word[1:])
		return err
	case name == "symbol" && value != "":
		return r.name(r.Respell(venue.Ticker(value)))
	case isKeyword && word == string(symbol) && cmp.Or(r.Order.Symbol, r.Desk.Symbol) == "":
		return fmt.Errorf("%s is ambiguous: write symbol=%[1]s for the symbol, or %s for the option", word, name)
	case isKeyword && !hasValue:
		return r.readKeyword(name)
	case hasValue:
		return r.add(Option{name, value})
	case strings.IndexAny(word, "$+-.0123456789") == 0 && (!r.hasQty || symbol == ""):
		return r.readQty(word)
	case symbol == "" && r.Price == 0 && r.Desk.Symbol == "" && looksLikeASymbol.MatchString(word):
		return r.name(venue.Ticker(word))
	case symbol != "":
		return r.name(symbol)
	case !r.hasQty:
		return r.readQty(word)
	}
	return r.add(Option{name, ""})
}

func (r *termsReader) readQty(word string) (err error) {
	if r.hasQty {
		return fmt.Errorf("%s: a price needs an @ before it", word)
	}
	r.hasQty = true
	r.Qty, err = vocabulary.Shares(word)
	return err
}

func (r *termsReader) readKeyword(name string) error {
	names, isShorthand := shorthands[name]
	if !isShorthand {
		names = []string{name}
	}
	for _, name := range names {
		if name == "market" || name == "limit" {
			r.isMarket, r.isLimit = r.isMarket || name == "market", r.isLimit || name == "limit"
		} else if err := r.add(Option{Name: name}); err != nil {
			return err
		}
	}
	return nil
}

func (r *termsReader) name(symbol venue.Ticker) error {
	if other := cmp.Or(r.Order.Symbol, r.Desk.Symbol); other != "" && other != symbol {
		return fmt.Errorf("the order names two symbols, %s and %s", other, symbol)
	}
	r.Order.Symbol = symbol
	return nil
}

// add keeps an option with its value as FIX would have it.
func (r *termsReader) add(option Option) (err error) {
	rule, known := optionRules[option.Name]
	switch {
	case isTag(option.Name) && option.Value != "":
	case !known && r.Desk.Symbol != "" && option.Value == "":
		return fmt.Errorf("%q is not an option, nor the symbol %s; %s", option.Name, r.Desk.Symbol, spelling.Hint(option.Name, OptionNames()))
	case !known:
		return fmt.Errorf("%q is not an option; %s", option.Name, spelling.Hint(option.Name, OptionNames()))
	default:
		if option.Value, err = rule.takes.read(option.Value); err != nil {
			return fmt.Errorf("%s: %w", option.Name, err)
		}
	}
	clashes := func(other Option) bool {
		sameTag := known && optionRules[other.Name].tag == rule.tag && rule.tag != tag.ExecInst && rule.tag != fix.TagCCSInd
		return other.Name == option.Name || sameTag || known && setsTimeInForce(other.Name) && setsTimeInForce(option.Name)
	}
	if i := slices.IndexFunc(r.Options, clashes); i >= 0 {
		return fmt.Errorf("%s and %s cannot both be given: FIX has one field for them", r.Options[i].Name, option.Name)
	}
	r.Options = append(r.Options, option)
	return nil
}

func setsTimeInForce(option string) bool {
	return option == "gtd" || optionRules[option].tag == tag.TimeInForce
}

func (k valueKind) read(value string) (string, error) {
	switch k {
	case sharesValue:
		n, err := vocabulary.Shares(value)
		return fmt.Sprint(n), err
	case offsetValue, priceValue:
		p, err := vocabulary.Price(value)
		return p.String(), err
	case dateValue:
		for _, layout := range []string{time.DateOnly, "20060102"} {
			if date, err := time.Parse(layout, value); err == nil {
				return date.Format(time.DateOnly), nil
			}
		}
		return "", fmt.Errorf("%q is not a date such as 2009-07-21", value)
	}
	if value != "" {
		return "", errors.New("takes no value")
	}
	return "", nil
}

// IdentifyOrder gives the words of an order that is typed by hand the ID that a scenario would need, if they have none.
// A symbol that stands in the ID's place goes among the terms. mayList says whether the venue might list a new one.
func (d Desk) IdentifyOrder(words []string, fresh ID, mayList bool) ([]string, error) {
	switch first := words[0]; {
	case isSide(first) && (len(words) < 2 || !isBuyOrSell(words[1]) || strings.EqualFold(first, "short")):
		return append([]string{string(fresh)}, words...), nil
	case len(words) < 3 || !isSide(words[1]) || strings.EqualFold(first, "replace") && !isBuyOrSell(words[1]):
		return words, nil
	}
	o, err := d.ParseTerms(words[1:])
	first, symbol := words[0], d.listed(words[0])
	switch {
	case err != nil || o.Symbol != "" || d.Symbol != "":
	case string(symbol) == first:
		return slices.Concat([]string{string(fresh)}, words[1:], []string{"symbol=" + first}), nil
	case symbol != "" || mayList && len(first) > 1 && len(first) <= 5 && strings.Trim(first, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "":
		return nil, fmt.Errorf("%s is ambiguous: it could be the symbol or the ClOrdID; name the symbol after the quantity, or with --symbol", first)
	}
	return words, err
}
