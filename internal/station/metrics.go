package station

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/output"
)

// metrics is a Prometheus collector. No label holds text off the air, and each
// has few values.
type metrics struct {
	registry         *prometheus.Registry
	alerts, findings *prometheus.CounterVec
	config           Config
	tallies          func() []output.Tally
	live             *live.State
}

func newMetrics(config Config, state *live.State, tallies func() []output.Tally) *metrics {
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Namespace: "pwsrx", Name: name, Help: help}, labels)
	}
	m := &metrics{
		registry: prometheus.NewRegistry(), config: config, live: state, tallies: tallies,
		alerts:   counter("alerts_total", "New alerts.", "origin", "severity", "test"),
		findings: counter("findings_total", "Findings.", "origin", "level"),
	}
	// A counter that first appears at 1 shows no increase.
	for _, severity := range []string{"extreme", "severe", "moderate", "minor", "unknown"} {
		m.alerts.WithLabelValues(config.Origin, severity, "false")
		m.alerts.WithLabelValues(config.Origin, severity, "true")
	}
	m.registry.MustRegister(m, m.alerts, m.findings, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, ErrorHandling: promhttp.ContinueOnError})
}

func (m *metrics) count(origin string, e event.Event) {
	switch e := e.(type) {
	case event.Alert:
		m.alerts.WithLabelValues(origin, e.Severity, strconv.FormatBool(e.Test)).Inc()
	case event.Finding:
		m.findings.WithLabelValues(origin, e.Level).Inc()
	}
}

// Describe describes nothing, which lets Collect give what there is at the time.
func (*metrics) Describe(chan<- *prometheus.Desc) {}

// Collect gives the present values.
func (m *metrics) Collect(out chan<- prometheus.Metric) {
	s := sampler{out: out, labels: prometheus.Labels{"version": m.config.Version, "origin": m.config.Origin}}
	s.gauge("info", "Always 1.", 1)
	for _, t := range m.tallies() {
		s.labels = prometheus.Labels{"output": t.Output}
		s.counter("deliveries_total", "Deliveries that an output confirmed.", float64(t.Delivered))
		s.counter("delivery_failures_total", "Attempts at a delivery that failed.", float64(t.Failed))
		s.gauge("deliveries_waiting", "Deliveries that an output has not confirmed.", float64(t.Waiting))
	}
	state := m.live.State()
	s.labels = nil
	s.gauge("history_ok", "1 if alerts are reaching the disk.", oneIf(state.HistoryProblem == ""))
	if hub := state.Hub; hub != nil {
		s.gauge("broker_ok", "1 if the hub has its broker.", oneIf(hub.BrokerProblem == ""))
		s.gauge("stations_reporting", "Stations that send their status.", float64(hub.Listening+hub.Deaf))
		s.gauge("stations_listening", "Stations that would hear a warning.", float64(hub.Listening))
		return
	}
	s.gauge("listening", "1 if a warning would be heard now.", oneIf(listens(state.CurrentStatus())))
	if len(state.Radios) == 0 {
		s.reception(*cmp.Or(state.Status, &event.Status{}))
	}
	for _, radio := range state.Radios {
		s.labels = prometheus.Labels{"radio": radio.Name}
		s.gauge("radio_ok", "1 if a radio's samples flow.", oneIf(radio.Healthy))
		s.gauge("radio_listening", "1 if a radio would hear a warning now.", oneIf(radio.Healthy && listens(radio.Status)))
		s.reception(*cmp.Or(radio.Status, &event.Status{}))
	}
}

type sampler struct {
	out    chan<- prometheus.Metric
	labels prometheus.Labels
}

func listens(status *event.Status) bool { return status != nil && status.Stage == event.StageListening }

func (s sampler) reception(status event.Status) {
	s.counter("signal_seconds_total", "Seconds of signal received.", status.T)
	s.counter("overruns_total", "Times that samples were dropped.", float64(status.Overruns))
	s.gauge("gain_db", "The radio's gain.", status.GainDB)
	s.gauge("level_dbfs", "The level of the samples.", status.LevelDBFS)
	for _, c := range status.Cells {
		if c.Lost {
			continue
		}
		s.labels = prometheus.Labels{"pci": strconv.Itoa(c.PCI), "ssb_hz": strconv.FormatInt(c.SSBHz, 10)}
		if status.Radio != "" {
			s.labels["radio"] = status.Radio
		}
		if c.RAT != "" { // NR's series have no such label, as its events have no such field
			s.labels["rat"] = c.RAT
		}
		s.gauge("cell_snr_db", "The SNR of a cell's SSS.", c.SNRdB)
		s.gauge("cell_ppm", "The radio's crystal error against a cell.", c.PPM)
		s.counter("cell_sib1s_total", "SIB1s decoded.", float64(c.SIB1s))
		if c.LastSIB1 != nil {
			s.gauge("cell_sib1_age_seconds", "Seconds of signal since a cell's last SIB1.", status.T-*c.LastSIB1)
		}
	}
}

func (s sampler) gauge(name, help string, value float64) {
	s.sample(prometheus.GaugeValue, name, help, value)
}

func (s sampler) counter(name, help string, value float64) {
	s.sample(prometheus.CounterValue, name, help, value)
}

func (s sampler) sample(kind prometheus.ValueType, name, help string, value float64) {
	s.out <- prometheus.MustNewConstMetric(prometheus.NewDesc("pwsrx_"+name, help, nil, s.labels), kind, value)
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
