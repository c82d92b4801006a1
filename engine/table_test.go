package engine

import (
	"math/rand/v2"
	"testing"
)

func TestATableAgreesWithAMapAsItGrowsAndShrinks(t *testing.T) {
	var got table
	want, random := map[OrderID]*order{}, rand.New(rand.NewPCG(1, 1))
	const ids = 20_000
	for step := range 400_000 {
		id, isFilling := OrderID(1+random.IntN(ids)), step/100_000%2 == 0
		switch {
		case got.get(id) != want[id] || got.count != len(want):
			t.Fatalf("step %d: order %d is %p among %d; want %p among %d", step, id, got.get(id), got.count, want[id], len(want))
		case want[id] == nil && isFilling:
			want[id] = &order{Order: Order{ID: id}}
			got.add(want[id])
		case !isFilling || step%4 == 0:
			delete(want, id)
			got.remove(id)
		}
	}
	for o := range got.each {
		delete(want, o.ID)
	}
	if len(want) > 0 || len(got.slots) > maxSpare {
		t.Errorf("%d orders were not yielded, and %d slots are kept for %d", len(want), len(got.slots), got.count)
	}
}

func TestALadderKeepsItsLevelsInOrderWhereverTheyComeAndGo(t *testing.T) {
	var d ladder
	d.init()
	resting, random := map[rank]*order{}, rand.New(rand.NewPCG(1, 1))
	for step := range 20_000 {
		at := rank(1 + random.IntN(60))
		if step%2 == 0 && len(resting) > 0 {
			at = max(1, d.best.rank+rank(random.IntN(7)-4))
		}
		if o := resting[at]; o != nil {
			d.remove(&o.byRank)
			delete(resting, at)
		} else {
			resting[at] = new(order)
			d.add(&resting[at].byRank, resting[at], at, nil)
		}
		levels := 0
		for lv := d.best; lv != &d.end; lv, levels = lv.worse, levels+1 {
			if found, _ := d.atOrAbove(lv.rank); found != lv || lv.worse.rank >= lv.rank || resting[lv.rank] == nil {
				t.Fatalf("step %d: the level at %d is out of place", step, lv.rank)
			}
		}
		if levels != len(resting) || levels != d.index.Len()+len(d.young) {
			t.Fatalf("step %d: %d levels, %d indexed and %d young, for %d prices", step, levels, d.index.Len(), len(d.young), len(resting))
		}
	}
}
