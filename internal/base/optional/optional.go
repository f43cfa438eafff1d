// Package optional reads a pointer that is nil when a property or a flag was not given.
package optional

// Or returns the value, or fallback if there is none.
func Or[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

// OrZero returns the value, or its type's zero if there is none.
func OrZero[T any](value *T) (zero T) { return Or(value, zero) }
