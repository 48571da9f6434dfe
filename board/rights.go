package board

import (
	"strings"

	"github.com/nats-io/nkeys"

	"github.com/tracemix/tmix/wire"
)

// A right lets a client send to subject, which leads to target in the stream's account.
type right struct{ subject, target string }

var (
	mayAsk    = right{importedAPI.info, nativeAPI.info}
	mayGet    = right{importedAPI.get, nativeAPI.get}
	mayRead   = right{importedAPI.read, nativeAPI.read}
	mayCreate = right{importedAPI.create, nativeAPI.create}
)

func (c *configText) readerAccount() {
	c.clientAccount("readers", "user: "+readerUser, readerConnections, readerPayload, []right{mayAsk, mayGet, mayRead})
}

func (c *configText) partyAccount(party wire.Identity, trustee bool) {
	rights := []right{mayAsk, mayGet, {postsBy(party.Name), postsBy(party.Name)}}
	if trustee {
		rights = append(rights, mayRead, mayCreate)
	}
	c.clientAccount("party-"+party.Name, "nkey: "+loginName(party), partyConnections, maxPayload, rights)
}

func (c *configText) clientAccount(name, login string, connections, payload int, rights []right) {
	var subjects []string
	for _, r := range rights {
		subjects = append(subjects, quote(r.subject))
	}
	c.block(quote(name), func() {
		c.line("limits { max_connections: %d, max_subscriptions: %d, max_payload: %d }", connections, maxSubscriptions, payload)
		c.nest("users: [{", "}]", func() {
			c.line("%s", login)
			c.block("permissions", func() {
				c.line("publish: [%s]", strings.Join(subjects, ", "))
				c.line("subscribe: [%s, %s]", quote(inboxPrefix+"*"), quote(noticePrefix+">"))
			})
		})
		c.list("imports", func() {
			for _, r := range rights {
				c.line("{ service: { account: %s, subject: %s }, to: %s }", streamAccount, quote(r.target), quote(r.subject))
			}
			c.line("{ stream: { account: %s, subject: %s } }", streamAccount, quote(noticePrefix+">"))
		})
	})
}

// loginName is a party's login key as NATS spells it.
func loginName(party wire.Identity) string {
	name, _ := nkeys.Encode(nkeys.PrefixByteUser, party.LoginKey[:]) // fails only for an unknown prefix
	return string(name)
}
