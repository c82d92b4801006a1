package director

import (
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

const mostGuests = 256

// admit finds the guest that has these CompIDs and this version, or makes one.
func (d *Director) admit(sender, target venue.CompID, version venue.Version) (id venue.CompID, err error) {
	switch {
	case !slices.Contains(venue.Versions, version):
		return "", fmt.Errorf("BeginString (8) is %.16q, and the venue speaks %v", version, venue.Versions)
	case !venue.IsName(sender) || !venue.IsName(target):
		return "", fmt.Errorf("SenderCompID (49) %.64q and TargetCompID (56) %.64q must each be 1 to 64 printable ASCII characters", sender, target)
	}
	guest := venue.Member{Role: scenario.GuestRole(sender), Dialect: venue.Dialect{Version: version}}
	if role := d.Settings.GuestRole; role != nil {
		guest.Role = *role
	}
	guest.Guest.Sender, guest.Guest.Target = sender, target
	guest.VenueTags = guest.Role != venue.Customer
	guest.EntryIDs, guest.Quiet = !guest.VenueTags, !guest.VenueTags
	err = d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r, guests := v.Reference(), 0
		for _, m := range r.Members {
			if m.Guest == guest.Guest && m.Version == version {
				id = m.CompID
				return r, nil, nil
			} else if m.IsGuest() {
				guests++
			}
		}
		if guests >= mostGuests {
			return nil, nil, fmt.Errorf("the venue has its limit of %d guests", mostGuests)
		}
		id = sender
		for n := 2; r.Member(id) != nil || venue.IsCrowd(id) || id == venue.House || id == venue.Console; n++ {
			id = venue.CompID(fmt.Sprint(sender, ".", n))
		}
		guest.CompID = id
		d.Log.Info().Str("session", string(id)).Stringer("role", guest.Role).Str("begin_string", string(version)).Msg("a new guest")
		return r.With(nil, []venue.Member{guest}), nil, nil
	})
	return id, err
}
