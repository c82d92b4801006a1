package venue

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheIndexHoldsWhatAMapWould(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 2)), map[fingerprint][]page{}
	var x index
	for range 50_000 {
		m := mention{fingerprint(random.Uint32() & 0xc000_0fff), page(random.IntN(4))} // few shelves, many repeats, and zeroes
		if !x.note(m, mostIndexed) {
			t.Fatal("there was no room")
		}
		if !slices.Contains(want[m.name], m.page) {
			want[m.name] = append(want[m.name], m.page)
		}
	}
	for high := range fingerprint(4) {
		for low := range fingerprint(0x1100) {
			name := high<<30 | low
			if got := slices.Sorted(x.pagesOf(name)); !slices.Equal(got, slices.Sorted(slices.Values(want[name]))) {
				t.Fatalf("%#x is on pages %v, want %v", name, got, want[name])
			}
		}
	}
}
