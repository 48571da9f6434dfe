package board

import "context"

// A horizon is where one pass over the log ends. Only its identity matters; it
// has a size so that no two share an address.
type horizon struct{ _ byte }

type horizonKey struct{}

// UpToNow returns a context for one pass over a log. Under it, a [Client]'s Next
// returns io.EOF once it has yielded all that was acknowledged before the pass
// began, however much has come since. Without it, whoever can post could keep a
// reader from ever seeing the end.
//
// The bound travels in the context so that it passes through any Source that
// wraps a Client. A Source that does not know it reads to its true end.
func UpToNow(ctx context.Context) context.Context {
	return context.WithValue(ctx, horizonKey{}, new(horizon))
}

func horizonOf(ctx context.Context) *horizon {
	h, _ := ctx.Value(horizonKey{}).(*horizon)
	return h
}
