package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/cluster"
)

func newCluster() *cobra.Command {
	c := &cobra.Command{
		Use: "cluster", Short: "Show how a cluster stands, try one, or take a node out of one", Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error { return c.Help() },
	}
	c.AddCommand(newClusterStatus(), newClusterDemo(), newClusterDetach())
	return c
}

func newClusterStatus() *cobra.Command {
	f := venueFlags{demoCluster: true}
	var asJSON bool
	c := &cobra.Command{
		Use:   "status",
		Short: "Show each node's role and lag; exit 1 if none leads",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			v, err := f.settings()
			if err != nil {
				return err
			} else if v.Cluster == nil {
				return fmt.Errorf("%s has no [cluster] table", f.config)
			}
			nodes := cluster.Survey(c.Context(), v)
			if asJSON {
				err = json.NewEncoder(c.OutOrStdout()).Encode(nodes)
			} else {
				err = printNodes(c.OutOrStdout(), nodes)
			}
			if err == nil && !slices.ContainsFunc(nodes, isLeader) {
				err = errors.New("no node leads")
			}
			return err
		},
	}
	f.addConfig(c)
	c.Flags().BoolVar(&asJSON, "json", false, "print the nodes as JSON")
	return c
}

func isLeader(s cluster.Status) bool { return s.Role == cluster.Leader }

func printNodes(out io.Writer, nodes []cluster.Status) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0) // keeps its first error for Flush
	_, _ = fmt.Fprintln(w, "NODE\tROLE\tLEADER\tTERM\tPOSITION\tLAG")
	for _, n := range nodes {
		if n.Problem != "" {
			_, _ = fmt.Fprintf(w, "%s\t%s\t\t\t\t%s\n", n.Name, n.Role, n.Problem)
		} else {
			_, _ = fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%d\t%d\n", n.Name, n.Role, n.Leader, n.Term, n.Position, n.Lag)
		}
	}
	for _, n := range nodes {
		if alarm := n.Alarm(); alarm != "" && n.Problem == "" {
			_, _ = fmt.Fprintln(w, "ALARM: "+alarm)
		}
	}
	return w.Flush()
}

func newClusterDetach() *cobra.Command {
	var data string
	c := &cobra.Command{
		Use:   "detach",
		Short: "Make a stopped node's data directory a single gateway's, or the seed of a new cluster",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			d, err := cluster.Detach(data)
			if err == nil {
				_, err = fmt.Fprintf(c.OutOrStdout(), "%s now stands alone. Its history ends in term %d, at position %d.\n", data, d.Term, d.Position)
			}
			return err
		},
	}
	c.Flags().StringVar(&data, "data", "", "the node's data `DIR`")
	_ = c.MarkFlagRequired("data")
	return c
}
