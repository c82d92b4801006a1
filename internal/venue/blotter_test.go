package venue_test

import (
	"fmt"
	"testing"

	"github.com/floorgate/floorgate/internal/venue"
)

const ioc = " 55=XYZ 54=1 38=100 40=2 44=20 59=3"

// unordered returns ClOrdIDs that neither rise nor fall.
func unordered(i int) string { return fmt.Sprintf("%08x", uint32(i)*2654435761) }

func TestANewClOrdIDInNoOrderCostsNoLookAtTheDiskAndAUsedOneIsFound(t *testing.T) {
	r := newRig(t, venue.Script{})
	for i := range 1000 {
		r.restores = i%100 == 99
		r.send("A", "D", "11="+unordered(i)+ioc).expect("150=0", "150=4")
	}
	r.restores, r.reads = false, 0
	for i := 1000; i < 2000; i++ {
		r.send("A", "D", "11="+unordered(i)+ioc).expect("150=0", "150=4")
	}
	if r.reads > 0 {
		t.Errorf("1,000 new orders read the archive %d times", r.reads)
	}
	for i := indexRoom; i < 3000; i++ { // these are on disk alone, and the last of them not yet there
		r.restores = i%100 == 50
		r.send("A", "D", "11="+unordered(i)+ioc).expect("150=0", "150=4")
	}
	if r.restores = false; r.Indexed() != indexRoom {
		t.Errorf("the index has %d entries, and room for %d", r.Indexed(), indexRoom)
	}
	for i := 0; i < 3000; i += 37 {
		id := fmt.Sprint("37=", i+1)
		r.send("A", "D", "11="+unordered(i)+ioc).expect("150=8|103=6|" + id)
		r.send("A", "H", id+" 55=XYZ 54=1").expect("150=I|39=4|11=" + unordered(i))
		r.send("B", "H", id+" 55=XYZ 54=1").expect("150=I|39=8")
	}
	r.send("B", "D", "11="+unordered(7)+ioc).expect("150=0", "150=4")
}

func TestClOrdIDsWithOneFingerprintStayApart(t *testing.T) {
	bothWays(t, venue.Script{}, func(r *rig) {
		first, second := r.Twins("A")
		r.send("A", "D", "11=zzzzzzzzzz"+ioc).send("A", "D", "11="+first+ioc)
		for i := range 40 { // so that they are on different pages
			r.send("A", "D", "11="+unordered(i)+ioc)
		}
		r.said = nil
		r.send("A", "H", "11="+second+" 55=XYZ 54=1").expect("150=I|39=8")
		r.send("A", "D", "11="+second+ioc).expect("150=0|37=43", "150=4")
		r.send("A", "D", "11="+first+ioc).expect("103=6|37=2")
		r.send("A", "D", "11="+second+ioc).expect("103=6|37=43")
	})
}

func TestEachFormerClOrdIDFindsItsOrderOpenOrFinished(t *testing.T) {
	bothWays(t, venue.Script{}, func(r *rig) {
		const replaces = 9
		askByEach := func(status string) {
			for i := range replaces + 1 {
				r.send("A", "H", "11="+unordered(i)+" 55=XYZ 54=1").expect("150=I|37=1|" + status)
				r.send("B", "H", "11="+unordered(i)+" 55=XYZ 54=1").expect("150=I|39=8")
			}
		}
		r.send("A", "D", "11="+unordered(0)+buy).expect("150=0")
		for i := range replaces {
			r.send("A", "G", "11="+unordered(i+1)+" 41="+unordered(i)+buy).expect("150=5")
		}
		askByEach("39=0")
		r.send("A", "F", "11=c 41="+unordered(replaces)+" 55=XYZ 54=1").expect("150=4")
		askByEach("39=4")
	})
}
