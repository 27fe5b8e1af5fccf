// Package broker holds a connection to an MQTT 3.1.1 broker, and names the
// topics by which stations and hubs meet there.
package broker

import (
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// The qualities of service in use (MQTT 3.1.1 4.3).
const (
	AtMostOnce  = 0
	AtLeastOnce = 1
)

const answerTimeout = 15 * time.Second

// Settings say how to reach a broker.
type Settings struct {
	URL                       string // mqtt://, mqtts://, ws:// or wss://, perhaps with a user's name
	User, Password            string
	CAFile, CertFile, KeyFile string
	Prefix                    string // of every topic
}

// A Broker is where to connect, checked.
type Broker struct {
	Topics
	address        url.URL // with no user
	user, password string
	secure         bool
	tls            *tls.Config
}

// New checks the settings, and connects to nothing. No error holds the URL.
func New(s Settings) (*Broker, error) {
	address, err := url.Parse(s.URL)
	if err != nil || address.Hostname() == "" {
		return nil, errors.New("--mqtt is not a broker's URL; write mqtt://HOST[:PORT], or mqtts:// for TLS")
	}
	if _, has := address.User.Password(); has {
		return nil, errors.New("--mqtt holds a password, which other users can see; give it in --mqtt-password-file or PWSRX_MQTT_PASSWORD")
	}
	scheme, known := map[string]struct {
		port   string
		secure bool
	}{
		"mqtt": {"1883", false}, "tcp": {"1883", false}, "ws": {"80", false},
		"mqtts": {"8883", true}, "ssl": {"8883", true}, "tls": {"8883", true}, "wss": {"443", true},
	}[address.Scheme]
	if !known {
		return nil, errors.New("--mqtt must begin with mqtt://, mqtts://, ws:// or wss://")
	}
	if address.Port() == "" {
		address.Host = net.JoinHostPort(address.Hostname(), scheme.port)
	}
	b := &Broker{address: *address, user: s.User, password: s.Password, secure: scheme.secure}
	if b.address.User = nil; b.user == "" {
		b.user = address.User.Username()
	}
	switch {
	case b.password != "" && b.user == "": // MQTT-3.1.2-22
		return nil, errors.New("an MQTT password needs a user; add --mqtt-user")
	case !scheme.secure && s.CAFile+s.CertFile+s.KeyFile != "":
		return nil, errors.New("certificates are given, but --mqtt would not use TLS; begin it with mqtts://")
	}
	if b.Topics, err = NewTopics(s.Prefix); err != nil {
		return nil, err
	}
	if b.tls, err = tlsConfig(s); err != nil {
		return nil, err
	}
	return b, nil
}

func tlsConfig(s Settings) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if s.CAFile != "" {
		pem, err := os.ReadFile(s.CAFile)
		if err != nil {
			return nil, fmt.Errorf("--mqtt-ca-file: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("--mqtt-ca-file: %s holds no certificate in PEM", s.CAFile)
		}
	}
	if s.CertFile != "" || s.KeyFile != "" {
		pair, err := tls.LoadX509KeyPair(s.CertFile, s.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("--mqtt-cert-file and --mqtt-key-file must be a pair in PEM: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// String names the broker for a log.
func (b *Broker) String() string { return b.address.Scheme + "://" + b.address.Host }

// A Client says who connects.
type Client struct {
	Name string // the same name takes over the same session
	// WillTopic, if set, gets a retained Offline when the connection breaks.
	WillTopic string
	// Receive, if set, gets each message in order and must Ack it. The broker
	// then keeps the session, and what comes for it, between connections.
	Receive func(mqtt.Message)
}

// A Connection lasts until it is lost; it does not reconnect.
type Connection struct {
	client mqtt.Client
	alive  context.Context
	end    context.CancelCauseFunc
}

// Connect makes one connection.
func (b *Broker) Connect(ctx context.Context, who Client) (*Connection, error) {
	c := new(Connection)
	c.alive, c.end = context.WithCancelCause(context.Background())
	// Only 23 letters and digits are sure to be taken as an identifier (MQTT-3.1.3-5).
	sum := sha256.Sum256([]byte(b.prefix + "\x00" + who.Name))
	options := mqtt.NewClientOptions().SetClientID(fmt.Sprintf("pwsrx%x", sum[:9])).
		SetProtocolVersion(4).SetUsername(b.user).SetPassword(b.password).SetTLSConfig(b.tls).
		SetAutoReconnect(false).SetConnectTimeout(answerTimeout).SetWriteTimeout(answerTimeout).
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { c.end(fmt.Errorf("the connection was lost: %w", err)) })
	address := b.address
	options.Servers, options.CustomOpenConnectionFn = []*url.URL{&address}, b.opener(ctx)
	if who.WillTopic != "" {
		options.SetWill(who.WillTopic, Offline, AtLeastOnce, true)
	}
	if who.Receive != nil {
		options.SetCleanSession(false).SetAutoAckDisabled(true).
			SetDefaultPublishHandler(func(_ mqtt.Client, m mqtt.Message) { who.Receive(m) })
	}
	c.client = mqtt.NewClient(options)
	if err := c.await(ctx, c.client.Connect()); err != nil {
		c.end(err)
		go c.client.Disconnect(0) // it waits for an attempt that is still under way
		return nil, err
	}
	return c, nil
}

func (c *Connection) await(ctx context.Context, token mqtt.Token) error {
	select {
	case <-token.Done():
		if token.Error() != nil { // the client may say so before it says that the connection is lost
			c.end(token.Error())
		}
		return token.Error()
	case <-c.alive.Done():
		return context.Cause(c.alive)
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(answerTimeout):
		err := errors.New("the broker does not answer")
		c.end(err)
		return err
	}
}

// Publish returns when the broker has the message, or for AtMostOnce when it is sent.
func (c *Connection) Publish(ctx context.Context, topic string, qos byte, retained bool, payload []byte) error {
	return c.await(ctx, c.client.Publish(topic, qos, retained, payload))
}

// Subscribe asks for a filter's messages, at least once each.
func (c *Connection) Subscribe(ctx context.Context, filter string) error {
	const refused = 0x80 // MQTT 3.1.1 3.9.3
	token := c.client.Subscribe(filter, AtLeastOnce, nil)
	if err := c.await(ctx, token); err != nil {
		return err
	}
	if granted, ok := token.(*mqtt.SubscribeToken); ok && granted.Result()[filter] == refused {
		return fmt.Errorf("the broker does not let this user read %s", filter)
	}
	return nil
}

// Lost is closed when the connection has ended, and Err then says why.
func (c *Connection) Lost() <-chan struct{} { return c.alive.Done() }

// Err returns why the connection ended, or nil.
func (c *Connection) Err() error { return context.Cause(c.alive) }

// Close ends the connection. The broker then discards the will (MQTT-3.14.4-3).
func (c *Connection) Close() {
	c.end(net.ErrClosed)
	c.client.Disconnect(250)
}
