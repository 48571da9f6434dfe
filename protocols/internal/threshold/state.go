package threshold

import (
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
)

func (s *scheme) State(c *engine.Codec) {
	posts, joined := s.keyPosts, s.keys != nil
	engine.List(c, &posts, func(post *keyPost) {
		c.Text(&post.step)
		engine.Number(c, &post.server)
		engine.Hash(c, &post.context)
		engine.List(c, &post.fields, c.Bytes)
		c.Rebuild(func() error { return s.record(*post, true) })
	})
	if c.Holds(joined) {
		c.Rebuild(s.joinKeys)
	}
	s.mix.state(c, s.setup.Width)
	s.preparation.state(c, 1)
	c.Bytes(&s.records)
	listState(c, &s.outputLinks, 1)
	listState(c, &s.inputLinks, 1)
	engine.Pointers(c, &s.kept, func(kept *labels) {
		c.Text(&kept.querier)
		engine.Number(c, &kept.kind)
		engine.Numbers(c, &kept.classes)
		engine.Hash(c, &kept.digest)
		listState(c, &kept.list, 1)
	})
}

func (x *trace) State(c *engine.Codec) {
	engine.Encoded(c, &x.key, (*proof.AnswerKey).Bytes, proof.RestoreAnswerKey)
	c.Bool(&x.reuses)
	x.pass.state(c, 1)
	listState(c, &x.asked, 1)
	engine.List(c, &x.deliveries, func(d **proof.Delivery) { engine.Encoded(c, d, (*proof.Delivery).Bytes, proof.RestoreDelivery) })
}

// state leaves out a pair that no shuffle has changed, since that is made again.
func (p *pass) state(c *engine.Codec, width int) {
	if engine.Number(c, &p.shuffles); p.shuffles == 0 {
		return
	}
	listState(c, &p.pair.First, width)
	listState(c, &p.pair.Second, 1)
	engine.List(c, &p.openings, func(o **proof.Opening) {
		engine.Encoded(c, o, (*proof.Opening).Bytes, func(data []byte) (*proof.Opening, error) { return proof.RestoreOpening(data, width) })
	})
}

func listState(c *engine.Codec, list **proof.List, width int) {
	if c.Holds(*list != nil) {
		engine.Encoded(c, list, (*proof.List).Bytes, func(data []byte) (*proof.List, error) { return proof.Restore(data, width) })
	}
}
