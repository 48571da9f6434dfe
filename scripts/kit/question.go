package main

import (
	"crypto/sha256"
	"errors"
	"math/rand/v2"
	"slices"
)

// A link is a ballot's way through the mix, known because the ballot is unique.
type link struct {
	id, row string
	group   string // the input's first public cell
}

// A question is about some links. Its name seeds the choices, so that questions differ.
type question struct {
	name    string
	links   []link
	outputs []row
	random  *rand.Rand
}

func (e *election) newQuestion(inputsPath, outputsPath string, most int, name string) (*question, error) {
	inputs, err := readList(inputsPath, "id", e.public)
	if err != nil {
		return nil, err
	}
	outputs, err := readList(outputsPath, "row", e.record)
	if err != nil {
		return nil, err
	}
	rowOf := map[string]string{}
	for _, output := range outputs.rows {
		rowOf[output.key(e.record)] = output["row"]
	}
	q := &question{name: name, outputs: outputs.rows, random: rand.New(rand.NewChaCha8(sha256.Sum256([]byte(name))))}
	byInput, byRecord := e.unique(e.visible), e.unique(e.record)
	for _, input := range inputs.rows {
		ballot := byInput[input.key(e.visible)]
		if record := ballot.key(e.record); ballot != nil && byRecord[record] != nil {
			q.links = append(q.links, link{input["id"], rowOf[record], ballot[inputs.header[1]]})
		}
	}
	if len(q.links) == 0 {
		return nil, errors.New("no ballot can be followed: one needs a unique record, and an id or unique public cells")
	}
	q.random.Shuffle(len(q.links), func(i, j int) { q.links[i], q.links[j] = q.links[j], q.links[i] })
	q.links = q.links[:min(most, len(q.links))]
	return q, nil
}

// write puts the right answer in NAME.want, and its first column in NAME.ask.
func (q *question) write(key string, answer func(link) []string) error {
	ask, want := [][]string{{key}}, [][]string{{key, "answer"}}
	for _, l := range q.links {
		line := answer(l)
		ask, want = append(ask, line[:1]), append(want, line)
	}
	return errors.Join(writeTable(q.name+".ask", ask), writeTable(q.name+".want", want))
}

// planOrigins asks which group some outputs came from.
func (e *election) planOrigins(inputs, outputs string, most int, name string) error {
	q, err := e.newQuestion(inputs, outputs, most, name)
	if err != nil {
		return err
	}
	return q.write("row", func(l link) []string { return []string{l.row, l.group} })
}

// planFates asks whether some inputs are in a random half of the outputs, which goes in NAME.set.
func (e *election) planFates(inputs, outputs string, most int, name string) error {
	q, err := e.newQuestion(inputs, outputs, most, name)
	if err != nil {
		return err
	}
	set := [][]string{{"row"}}
	for _, i := range q.random.Perm(len(q.outputs))[:len(q.outputs)/2] {
		set = append(set, []string{q.outputs[i]["row"]})
	}
	return errors.Join(writeTable(name+".set", set), q.write("id", func(l link) []string {
		return []string{l.id, yesNo(slices.ContainsFunc(set, func(line []string) bool { return line[0] == l.row }))}
	}))
}
