package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/floorgate/floorgate/internal/cluster"
)

var (
	nodeInfo = prometheus.NewDesc("floorgate_cluster_info", "This node, its role, and the leader that it knows of.", []string{"node", "role", "leader"}, nil)
	nodeLag  = prometheus.NewDesc("floorgate_cluster_lag_records", "How far each node that answers is behind the furthest.", []string{"node"}, nil)
	nodeAge  = prometheus.NewDesc("floorgate_cluster_lag_seconds", "How long each node that answers has lacked a record that another has.", []string{"node"}, nil)
	nodeUp   = prometheus.NewDesc("floorgate_cluster_up", "1 for each node that answers.", []string{"node"}, nil)
	nodeTerm = prometheus.NewDesc("floorgate_cluster_term", "Raft's term, which rises with each election.", nil, nil)
)

// FollowNode adds a cluster's figures.
func (m *Metrics) FollowNode(n *cluster.Node) { m.registry.MustRegister(nodeCollector{n}) }

type nodeCollector struct{ node *cluster.Node }

func (c nodeCollector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c nodeCollector) Collect(out chan<- prometheus.Metric) {
	nodes := c.node.Report()
	self := nodes[0]
	out <- prometheus.MustNewConstMetric(nodeInfo, prometheus.GaugeValue, 1, self.Name, string(self.Role), self.Leader)
	out <- prometheus.MustNewConstMetric(nodeTerm, prometheus.GaugeValue, float64(self.Term))
	for _, n := range nodes {
		out <- prometheus.MustNewConstMetric(nodeUp, prometheus.GaugeValue, map[bool]float64{true: 1}[n.Problem == ""], n.Name)
		if n.Problem == "" {
			out <- prometheus.MustNewConstMetric(nodeAge, prometheus.GaugeValue, n.Behind.Seconds(), n.Name)
			out <- prometheus.MustNewConstMetric(nodeLag, prometheus.GaugeValue, float64(n.Lag), n.Name)
		}
	}
}
