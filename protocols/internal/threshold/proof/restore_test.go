package proof

import (
	"reflect"
	"testing"
)

func TestRestoredValuesServeAsTheCheckedOnes(t *testing.T) {
	m, context := newMixnet(t, small), contextOf("deliver", 0)
	mixed, openings := m.pass("mix", m.inputs(3), m.quorum("mix"))
	var restored []*Opening
	for _, o := range openings {
		restored = append(restored, must(RestoreOpening(o.Bytes(), m.Width)))
	}
	if !reflect.DeepEqual(m.Records(must(Restore(mixed.First.Bytes(), m.Width)), restored), m.Records(mixed.First, openings)) {
		t.Fatal("restored openings give other records")
	}

	key, links := must(RestoreAnswerKey(m.answerKey().Bytes())), mixed.Second
	var deliveries []*Delivery
	for _, k := range m.quorum("deliver") {
		d := must(m.CheckDelivery(context, m.Deliver(context, seedOf(k), m.own(k), key, links), false, k, key, links))
		deliveries = append(deliveries, must(RestoreDelivery(d.Bytes())))
	}
	if !reflect.DeepEqual(must(m.Read(must(key.Secret(querier)), links, deliveries, 4)), must(m.answer(links, m.quorum(""), 4))) {
		t.Fatal("restored deliveries give another answer")
	}
}

func TestRestoringRefusesAWrongLength(t *testing.T) {
	data := make([]byte, 3*size+1)
	refused(t, second(Restore(data[1:], 1)), "no list of ciphertexts")
	refused(t, second(Restore(data[1:], 0)), "no list of ciphertexts")
	refused(t, second(RestoreAnswerKey(data)), "no answer key")
	refused(t, second(RestoreOpening(data, 2)), "no 2 columns")
	refused(t, second(RestoreDelivery(nil)), "no 2 columns")
}
