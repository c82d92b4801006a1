package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/venue"
)

func newExplain() *cobra.Command {
	var f sourceFlags
	var asJSON bool
	c := &cobra.Command{
		Use:     "explain {SESSION CLORDID | ORDERID}",
		Short:   "Say what happened to an order, and why",
		Example: "  gateway explain CUST1 s1\n  gateway explain --data /var/lib/floorgate 1042",
		RunE: func(c *cobra.Command, args []string) error {
			name, err := orderNamed(args)
			if err != nil {
				return err
			}
			return f.read(func(s source) error {
				e, err := s.Explain(c.Context(), name)
				switch {
				case err != nil:
				case asJSON:
					var text []byte
					if text, err = json.Marshal(e); err == nil {
						_, err = fmt.Fprintln(c.OutOrStdout(), history.Escaped(string(text)))
					}
				default:
					_, err = fmt.Fprint(c.OutOrStdout(), e)
				}
				return err
			})
		},
	}
	f.add(c)
	c.Flags().BoolVar(&asJSON, "json", false, "print the explanation as JSON")
	return c
}

func orderNamed(args []string) (history.Name, error) {
	if len(args) == 2 {
		return history.Name{Session: venue.CompID(args[0]), ClOrdID: venue.ClOrdID(args[1])}, nil
	}
	if len(args) == 1 {
		if id, _ := strconv.ParseUint(args[0], 10, 64); id > 0 {
			return history.Name{ID: engine.OrderID(id)}, nil
		}
	}
	return history.Name{}, errors.New("name an order by its session and ClOrdID, as in: explain CUST1 s1; or by its OrderID (37)")
}
