// Package stamp reads and sets what every event has: its T and its event.Stamp.
package stamp

import (
	"math"
	"reflect"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// field returns an event's field of this name and type, or that type's zero.
func field[T any](e event.Event, name string) (value T) {
	if v := reflect.ValueOf(e); v.Kind() == reflect.Struct {
		if f := v.FieldByName(name); f.IsValid() {
			value, _ = reflect.TypeAssert[T](f)
		}
	}
	return value
}

// Of returns an event's stamp.
func Of(e event.Event) event.Stamp { return field[event.Stamp](e, "Stamp") }

// Seconds returns an event's T.
func Seconds(e event.Event) float64 { return field[float64](e, "T") }

// With returns a copy of one of package event's events that has this stamp.
func With[E event.Event](e E, s event.Stamp) E {
	changed := reflect.New(reflect.TypeOf(e)).Elem()
	changed.Set(reflect.ValueOf(e))
	changed.FieldByName("Stamp").Set(reflect.ValueOf(s))
	return changed.Interface().(E) //nolint:forcetypeassert // it has e's type
}

// Duration converts seconds of signal.
func Duration(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }
