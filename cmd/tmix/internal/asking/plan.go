package asking

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
)

// A planLine is one query of a plan.
type planLine struct {
	where, text string
	args        []string
	flags       questionFlags
	question    *question // once the columns are known
}

func readPlan(a *cli.App, path, encoding string) ([]*planLine, error) {
	content, err := a.ReadText(path, encoding)
	if err != nil {
		return nil, err
	}
	if path == "-" {
		path = "standard input"
	}
	var plan []*planLine
	for i, written := range strings.Split(content, "\n") {
		line := &planLine{where: fmt.Sprintf("%s: line %d", path, i+1), text: strings.TrimSpace(written)}
		words, err := splitWords(line.text)
		if err == nil && words != nil {
			plan, err = append(plan, line), line.parse(words)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", line.where, err)
		}
	}
	return plan, nil
}

// parse also takes a whole command, as pasted from a script, and ignores the
// flags that every command has.
func (l *planLine) parse(words []string) error {
	flags := pflag.NewFlagSet("plan", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	l.flags.addFlags(flags)
	new(cli.App).AddFlags(flags)
	if err := flags.Parse(words); err != nil {
		return err
	}
	l.args = flags.Args()
	for _, word := range []string{"tmix", "trace"} {
		if len(l.args) > 0 && l.args[0] == word {
			l.args = l.args[1:]
		}
	}
	_, _, err := l.flags.check(l.args)
	return err
}

func checkPlan(a *cli.App, plan []*planLine, both sides) (err error) {
	for _, line := range plan {
		if line.question, err = readQuestion(a, line.args, &line.flags, both); err != nil {
			return fmt.Errorf("%s: %w", line.where, err)
		}
	}
	return nil
}

// splitWords splits a line as a shell would, with quotes and comments but no
// expansion. A backslash escapes only what needs it, so Windows paths stay whole.
func splitWords(line string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	for runes, i := []rune(line), 0; i < len(runes); i++ {
		escapable := `"\`
		if quote == 0 {
			escapable += `' #`
		}
		switch r := runes[i]; {
		case r == '\\' && quote != '\'' && i+1 < len(runes) && strings.ContainsRune(escapable, runes[i+1]):
			i++
			word.WriteRune(runes[i])
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			quote = r
		case r == '#' && !inWord:
			return words, nil
		case unicode.IsSpace(r):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
			continue
		default:
			word.WriteRune(r)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, errors.New("a quote is never closed")
	}
	if inWord {
		words = append(words, word.String())
	}
	return words, nil
}
