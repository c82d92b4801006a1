package engine_test

import (
	"fmt"
	"time"

	"github.com/floorgate/floorgate/engine"
)

func dollars(text string) engine.Price {
	p, err := engine.ParsePrice(text)
	if err != nil {
		panic(err)
	}
	return p
}

// The DMM's schedule completes an order that the book alone could not fill.
func Example() {
	book, _ := engine.NewBook(engine.Symbol{}, time.Now())
	_, _ = book.Submit(engine.Order{ID: 1, Side: engine.Buy, Qty: 200, Price: dollars("20.05")})
	_, _ = book.Submit(engine.Order{ID: 2, Side: engine.Buy, Qty: 500, Price: dollars("20.04"), Role: engine.DMM, Kind: engine.CCS})

	events, _ := book.Submit(engine.Order{ID: 3, Side: engine.Sell, Qty: 600, Price: dollars("20.00")})
	for _, e := range events {
		fmt.Printf("order %d takes %d @%v from order %d; CCS: %t\n", e.Order, e.Shares, e.Price, e.Contra, e.Liquidity == engine.CCSCompletion)
	}
	// Output:
	// order 3 takes 200 @20.05 from order 1; CCS: false
	// order 3 takes 400 @20.04 from order 2; CCS: true
}

func ExampleBook_Submit_rejection() {
	book, _ := engine.NewBook(engine.Symbol{}, time.Now())
	_, err := book.Submit(engine.Order{ID: 1, Side: engine.Buy, Qty: 100, Price: dollars("20.005")})
	fmt.Println(err)
	// Output: Price: 20.0050 is not a multiple of the tick, 0.01
}

// The caller owns the clock. Here an order reaches an LRP, and the slow market ends when its period is over.
func ExampleBook_Advance() {
	now := time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)
	book, _ := engine.NewBook(engine.Symbol{ReferencePrice: dollars("20.10"), LRP: dollars("0.05")}, now)
	_, _ = book.Submit(engine.Order{ID: 1, Side: engine.Buy, Qty: 100, Price: dollars("20.00")})
	_, _ = book.Submit(engine.Order{ID: 2, Side: engine.Sell, Qty: 100, Price: dollars("20.00")})

	due, _ := book.Deadline()
	fmt.Println(book.Phase(), "for", due.Sub(now))
	fmt.Println("the auction trades at", book.Advance(due)[0].Price, "and the symbol is", book.Phase())
	// Output:
	// slow for 10s
	// the auction trades at 20.00 and the symbol is open
}
