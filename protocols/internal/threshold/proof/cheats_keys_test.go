package proof

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/ristretto"
)

var small = Params{Servers: 4, Threshold: 3, Width: 2}

// cheat runs a test in which the named equation is all that stops a false statement.
// scripts/mutate finds it by its name.
func cheat(t *testing.T, equation, story string, play func() error) {
	t.Run(fmt.Sprintf("equation %q: %s", equation, story), func(t *testing.T) { refused(t, play(), unmet(equation).Error()) })
}

// commitAs posts the commit of a dealer whose secrets are chosen, after a change to what is public.
func commitAs(d dealer, change func(transport, coefficients []byte)) (*Commit, error) {
	transport, coefficients := d.public()
	if change != nil {
		change(transport, coefficients)
	}
	return small.CheckCommit(contextOf("commit", 0), small.proveCommit(contextOf("commit", 0), seedOf(0), d, transport, coefficients), false)
}

func TestCommitCheats(t *testing.T) {
	honest := dealtSetup(t, small).Commits[1]
	cheat(t, "transport key", "another's, to learn their shared key from a complaint", func() error {
		_, err := commitAs(small.dealer(seedOf(0)), func(transport, _ []byte) { copy(transport, honest.transport.data) })
		return err
	})
	for key := range small.Width {
		cheat(t, "constant term", fmt.Sprint("a rogue key that cancels another's, for key ", key), func() error {
			d := small.dealer(seedOf(0))
			rogue := over(expG(d.coefficients[key]), honest.degrees[0].points()[key])
			_, err := commitAs(d, func(_, coefficients []byte) { copy(coefficients[key*size:], ristretto.EncodePoints(rogue)) })
			return err
		})
	}
}

func TestNoPartOfACommitIsTheIdentity(t *testing.T) {
	for place := range 1 + small.Threshold*small.Width {
		d := small.dealer(seedOf(0))
		if place == 0 {
			d.transport = scalar{}
		} else {
			d.coefficients[place-1] = scalar{}
		}
		_, err := commitAs(d, nil)
		refused(t, err, "is the identity")
	}
}

func TestServersThatAllColludeMakeNoWeakKeys(t *testing.T) {
	for reason, joint := range map[string][2]int{"a joint key is the identity": {5, 0}, "two joint keys are equal": {7, 7}} {
		s, last := dealtSetup(t, small), small.dealer(seedOf(0))
		for key, want := range joint {
			last.coefficients[key] = scalarOf(want)
			for k := 1; k < s.Servers; k++ {
				last.coefficients[key].Subtract(&last.coefficients[key], &s.dealer(seedOf(k)).coefficients[key])
			}
		}
		s.Commits[0] = must(commitAs(last, nil))
		_, err := s.Keys()
		refused(t, err, reason)
	}
}

func TestABadDealIsItsDealersFault(t *testing.T) {
	const dealer = 1
	s := dealtSetup(t, small)
	for place, victim := range []int{0, 2, 3} {
		for key := range s.Width {
			padded := must(ristretto.ParseScalars(s.Deal(contextOf("deal", dealer), seedOf(dealer), dealer)[0]))
			padded[place*s.Width+key] = half
			s.Deals[dealer] = must(s.CheckDeal(contextOf("deal", dealer), [][]byte{ristretto.EncodeScalars(padded...)}))
			for k := range s.Servers {
				context := contextOf("confirm", k)
				complaint := must(s.CheckConfirm(context, s.Confirm(context, seedOf(k), k), k))
				if (complaint != nil) != (k == victim) {
					t.Fatalf("server %d was cheated, and server %d has the complaint %v", victim, k, complaint)
				}
				want := fmt.Sprintf("its value of key %d for server %d", key+1, victim+1)
				if k == victim && (complaint.Dealer != dealer || !strings.Contains(complaint.Reason.Error(), want)) {
					t.Fatalf("the complaint is %v, want one of server %d about %s", complaint, dealer, want)
				}
			}
		}
	}
}

func TestComplaintCheats(t *testing.T) {
	const server, dealer = 2, 0
	s, context := dealtSetup(t, small), contextOf("confirm", server)
	judge := func(fields [][]byte) error {
		_, err := s.CheckConfirm(context, sized(t, fields, s.ConfirmSize()), server)
		return err
	}
	cheat(t, "shared key", "a made-up key, under which an honest deal looks wrong", func() error {
		return judge(s.complain(context, seedOf(server), server, dealer, expG(half), s.dealer(seedOf(server)).transport))
	})
	cheat(t, "complainer's key", "the shared key of another secret", func() error {
		other := s.dealer(seedOf(99))
		return judge(s.complain(context, seedOf(server), server, dealer, s.sharedKey(other, dealer), other.transport))
	})
	refused(t, judge(s.Complain(context, seedOf(server), server, dealer)), "false complaint: every value that server 1 dealt")
	for _, number := range []int{0, server + 1, s.Servers + 1, 256 + dealer + 1} {
		fields := s.Complain(context, seedOf(server), server, dealer)
		fields[0] = ristretto.EncodeScalars(scalarOf(number))
		refused(t, judge(fields), "malformed dealer")
	}
}

func TestNoTwoValuesShareAPad(t *testing.T) {
	s, seen := dealtSetup(t, small), map[string]bool{}
	for from := range s.Servers {
		var values []scalar
		for to := range s.Servers {
			if to != from {
				values = append(values, s.dealer(seedOf(from)).values(small, to)...)
			}
		}
		for i, padded := range s.Deals[from].padded {
			seen[string(padded.Subtract(&padded, &values[i]).Bytes())] = true
		}
	}
	if want := s.Servers * (s.Servers - 1) * s.Width; len(seen) != want {
		t.Fatalf("%d values have %d pads", want, len(seen))
	}
}

func TestACommitKnowsItsSeed(t *testing.T) {
	commit, d := dealtSetup(t, small).Commits[0], small.dealer(seedOf(0))
	otherTransport, otherTop := d, dealer{d.transport, slices.Clone(d.coefficients)}
	otherTransport.transport, otherTop.coefficients[len(d.coefficients)-1] = half, half
	if !commit.MadeFrom(seedOf(0)) || commit.MadeFrom(seedOf(1)) ||
		must(commitAs(otherTransport, nil)).MadeFrom(seedOf(0)) || must(commitAs(otherTop, nil)).MadeFrom(seedOf(0)) {
		t.Fatal("a commit must be known by its own seed, and by no other")
	}
}

// At 16 servers λ passes 64 bits, with either sign.
func TestEveryQuorumsSharesGiveTheKey(t *testing.T) {
	m := newMixnet(t, Params{16, 9, 1})
	quorums := [][]int{{0, 1, 2, 3, 4, 5, 6, 7, 8}, {15, 14, 13, 12, 11, 10, 9, 8, 7}, m.quorum("a"), m.quorum("b")}
	gives := func(servers []int) bool {
		var from []contribution
		for _, k := range servers {
			from = append(from, contribution{k, []*column{m.shares[k]()}})
		}
		return m.interpolate(from, 0, 0, 1)[0].Equal(m.bases[1].Point())
	}
	for _, servers := range quorums {
		if !gives(servers) || gives(servers[1:]) {
			t.Fatalf("servers %v must give the key, and one fewer must not", servers)
		}
	}
}

func TestSecretsAreNeverPrinted(t *testing.T) {
	m := newMixnet(t, small)
	own, secret := m.own(0), must(m.answerKey().Secret(querier))
	printed := fmt.Sprintf("%v %+v %v %+v", own, &own, secret, &secret)
	for _, value := range []scalar{own.values()[0], secret.y()} {
		if strings.Contains(printed, strings.Trim(fmt.Sprint(value), "{}")) {
			t.Fatal("a secret was printed")
		}
	}
}
