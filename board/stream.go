package board

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/tracemix/tmix/wire"
)

const (
	streamName   = "TMIX"
	postPrefix   = "post."  // what the stream stores
	noticePrefix = "grown." // where it announces each message, without the body
	inboxPrefix  = "_INBOX."

	clusterReplicas = 3
	maxPayload      = wire.MaxMessage + 1024 // a message and its headers
)

// An api holds the subjects of the four requests that the board answers.
type api struct {
	info   string // settings and last sequence, from the leader
	get    string // one message, from the leader
	read   string // many messages, fast, from any replica
	create string
}

var (
	// nativeAPI works only inside the stream's own account.
	nativeAPI = api{
		info:   "$JS.API.STREAM.INFO." + streamName,
		get:    "$JS.API.STREAM.MSG.GET." + streamName,
		read:   "$JS.API.DIRECT.GET." + streamName,
		create: "$JS.API.STREAM.CREATE." + streamName,
	}
	// importedAPI is the same as clients see it. Under the native names, the
	// server would look for the stream in the client's own account.
	importedAPI = api{info: "tmix.info", get: "tmix.get", read: "tmix.read", create: "tmix.create"}
)

// postsBy matches every subject that a party may write.
func postsBy(name string) string { return postPrefix + name + ".>" }

// messageSubject is the write-once place of one message of a post.
func messageSubject(post *wire.Sealed, index int) string {
	return originSubject(wire.Origin{Author: post.Slot().Author, Post: post.ID(), Index: index})
}

func originSubject(o wire.Origin) string {
	return fmt.Sprintf("%s%s.%s.%d", postPrefix, o.Author, o.Post, o.Index)
}

// boardName starts the name of every server of a mixnet's board, so that a
// client can tell a wrong address from a stream that is still to be created.
func boardName(m *wire.Manifest) string { return "tmix-" + m.ID().Short() }

// isTrustee reports whether a party is the organiser or a server. Only
// they get the rights that could harm the board: to create the stream, and to
// read in batches of any size.
func isTrustee(m *wire.Manifest, name string) bool {
	roles := m.Roles(name)
	return roles.Has(wire.Organiser) || roles.Has(wire.Server)
}

// streamSettings describes a log from which nothing is ever removed.
func streamSettings(m *wire.Manifest, clustered bool) server.StreamConfig {
	replicas := 1
	if clustered {
		replicas = clusterReplicas
	}
	return server.StreamConfig{
		Name:          streamName,
		Description:   "tmix board 1 of mixnet " + m.ID().String(),
		Subjects:      []string{postPrefix + ">"},
		Storage:       server.FileStorage,
		Replicas:      replicas,
		Retention:     server.LimitsPolicy,
		Discard:       server.DiscardNew,
		MaxMsgs:       -1,
		MaxBytes:      -1,
		MaxMsgSize:    maxPayload,
		MaxMsgsPer:    1,
		DiscardNewPer: true, // or a second message would replace the first
		DenyDelete:    true,
		DenyPurge:     true,
		AllowDirect:   true,
		// Our clients send no message ids. The shortest window that the server
		// takes keeps a party from filling its memory with them.
		Duplicates: 100 * time.Millisecond,
		RePublish:  &server.RePublish{Source: postPrefix + ">", Destination: noticePrefix + ">", HeadersOnly: true},
	}
}

// checkSettings refuses a stream that differs from want in anything but what
// cannot harm the log.
func checkSettings(got, want server.StreamConfig) error {
	if beingFilled(got, want) {
		return outagef("it is being filled from a copy")
	}
	if got.Description != want.Description {
		return fmt.Errorf("%w this manifest: its stream belongs to another mixnet (%s)", ErrDenied, printable(got.Description))
	}
	got.Metadata, got.Placement, got.Compression = want.Metadata, want.Placement, want.Compression
	got.MaxConsumers, got.ConsumerLimits = want.MaxConsumers, want.ConsumerLimits
	if reflect.DeepEqual(got, want) {
		return nil
	}
	gotFields, wantFields := jsonFields(got), jsonFields(want)
	names := slices.AppendSeq(slices.Collect(maps.Keys(gotFields)), maps.Keys(wantFields))
	slices.Sort(names)
	for _, name := range names {
		if g, w := gotFields[name], wantFields[name]; string(g) != string(w) {
			return fmt.Errorf("the board's stream is not to be trusted: its %s is %s, and must be %s", name, show(g), show(w))
		}
	}
	return nil
}

func jsonFields(settings server.StreamConfig) (fields map[string]json.RawMessage) {
	// Settings are ours or were read from JSON, so neither step can fail.
	text, _ := json.Marshal(settings)
	_ = json.Unmarshal(text, &fields)
	return fields
}

func show(field json.RawMessage) string {
	if field == nil {
		return "unset"
	}
	return printable(string(field))
}

// printable makes the board's words safe for a terminal.
func printable(text string) string {
	runes := []rune(text)
	runes = runes[:min(len(runes), 200)]
	for i, r := range runes {
		if r < ' ' || r > '~' {
			runes[i] = '?'
		}
	}
	return string(runes)
}
