package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/settings"
)

const (
	demoClusterData = "floorgate-demo-cluster"
	downFor         = 10 * time.Second
)

func newClusterDemo() *cobra.Command {
	var data string
	c := &cobra.Command{
		Use:   "demo",
		Short: "Serve the demo venue on three nodes, each a process on this machine",
		Args:  cobra.NoArgs,
		RunE:  func(c *cobra.Command, _ []string) error { return runClusterDemo(c.Context(), c.OutOrStdout(), data) },
	}
	c.Flags().StringVar(&data, "data", demoClusterData, "`DIR` for the nodes' data directories")
	return c
}

func runClusterDemo(ctx context.Context, out io.Writer, data string) error {
	v, err := config.DemoCluster()
	self, badSelf := os.Executable()
	if err = errors.Join(err, badSelf); err != nil {
		return err
	}
	ctx, restoreSignals := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var running sync.WaitGroup
	pids := make([]atomic.Int64, len(v.Cluster.Nodes))
	for i, node := range v.Cluster.Nodes {
		running.Go(func() { stop(keepRunning(ctx, out, self, node.Name, data, &pids[i])) })
	}
	for ctx.Err() == nil {
		nodes := cluster.Survey(ctx, v)
		if slices.ContainsFunc(nodes, isLeader) && !slices.ContainsFunc(nodes, func(s cluster.Status) bool { return s.Role != cluster.Follower && !isLeader(s) }) {
			printClusterWelcome(out, v.Cluster, nodes, data, pids)
			break
		}
		time.Sleep(200 * time.Millisecond)
	}
	running.Wait()
	if err := context.Cause(ctx); errors.Is(err, errNodeFailed) {
		return err
	}
	return nil
}

var errNodeFailed = errors.New("could not run")

// keepRunning runs a node, and starts it again a while after someone kills it.
func keepRunning(ctx context.Context, out io.Writer, self, name, data string, pid *atomic.Int64) error {
	for again := false; ctx.Err() == nil; again = true {
		node := exec.CommandContext(ctx, self, "serve", "--node", name, "--data", filepath.Join(data, name), "--log-level", "error")
		node.Stderr, node.Cancel = os.Stderr, func() error { return node.Process.Signal(syscall.SIGTERM) }
		err := node.Start()
		if err == nil {
			if pid.Store(int64(node.Process.Pid)); again {
				_, _ = fmt.Fprintf(out, "Node %s is back, as process %d.\n", name, node.Process.Pid)
			}
			err = node.Wait()
		}
		if ctx.Err() != nil {
			return ctx.Err()
		} else if node.ProcessState == nil || node.ProcessState.ExitCode() > 0 {
			return fmt.Errorf("node %s %w: %w", name, errNodeFailed, err)
		}
		_, _ = fmt.Fprintf(out, "Node %s has stopped, and will start again in %v.\n", name, downFor)
		select {
		case <-ctx.Done():
		case <-time.After(downFor):
		}
	}
	return ctx.Err()
}

func printClusterWelcome(out io.Writer, c *settings.Cluster, nodes []cluster.Status, data string, pids []atomic.Int64) {
	var b strings.Builder
	fmt.Fprintf(&b, "\nFloorgate's demo venue is open, on three nodes. Their data is in %s.\n\n", data)
	for i, n := range nodes {
		link, _ := console.ReadLink(vfs.Default, filepath.Join(data, n.Name))
		fmt.Fprintf(&b, "  %s  %-8s  FIX %s  %s\n", n.Name, n.Role, c.Nodes[i].FIX, link.Reveal())
	}
	fmt.Fprintf(&b, `
Try, in another terminal:

  %[1]s send --demo-cluster CUST1 b1 buy 100 @19.00
  kill -9 %[2]d
      kills the leader
  %[1]s cluster status
  %[1]s send --demo-cluster CUST1 cancel b1
      finds the new leader, which has the order

Ctrl-C stops the cluster.

`, invocation(), pids[slices.IndexFunc(nodes, isLeader)].Load())
	_, _ = io.WriteString(out, b.String())
}
