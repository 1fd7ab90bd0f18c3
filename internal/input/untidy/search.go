package untidy

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// A reading of a file is a series of choices: which column is the address, what it counts, and so on. Each possible
// answer has a cost, which is 0 if names and values both point to it, and grows with the evidence against it.
// The costs are judged, not fitted; the test of random layouts shows what a change to them does.

// clearLead is the difference in cost at which an answer is no longer a rival.
const clearLead = 4

// Answer is one way to make a choice, or several in a row.
type Answer struct {
	meaning  string
	settings []string // names and values in turn, which replace any earlier ones of the same name
	cost     int
}

// AnswerOf takes names and values of settings in turn.
func AnswerOf(meaning string, settings ...string) Answer {
	return Answer{meaning: meaning, settings: settings}
}

func (a Answer) plus(cost int) Answer {
	a.cost += cost
	return a
}

func (a Answer) then(next Answer) Answer {
	return Answer{strings.TrimPrefix(a.meaning+"; "+next.meaning, "; "), slices.Concat(a.settings, next.settings), a.cost + next.cost}
}

// costIf is the cost of a piece of evidence, or 0 if it is not there.
func costIf(holds bool, cost int) int {
	if holds {
		return cost
	}
	return 0
}

func byCost(a, b Answer) int { return a.cost - b.cost }

// flags spells the settings for a shell.
func (a Answer) flags() string {
	var flags []string
	settings := Settings{}.with(a.settings)
	for pair := range slices.Chunk(a.settings, 2) {
		flags = append(flags, flagOf(pair[0])+" "+shellWord(settings[pair[0]]))
	}
	return strings.Join(Distinct(flags), " ")
}

// question stops reading where no answer clearly leads. It holds the likeliest and its rivals, in order.
type question struct {
	text    string
	answers []Answer
}

func (q *question) Error() string { return q.text }

func ask(text string, answers ...Answer) *question {
	ranked := slices.SortedStableFunc(slices.Values(answers), byCost)
	rivals := filter(ranked, func(a Answer) bool { return a.cost < ranked[0].cost+clearLead })
	return &question{text, rivals}
}

// Ask raises a question about the file as a whole.
func (in *Input) Ask(text string, answers ...Answer) error {
	return in.Errorf("%w", ask(text, answers...))
}

// choose takes an answer that has no rival and no evidence against it, and otherwise asks.
func (c *columns) choose(text string, answers ...Answer) {
	q := ask(text, answers...)
	switch {
	case c.err != nil:
	case len(q.answers) != 1 || q.answers[0].cost > 0:
		c.err = usererr.At(c.in.Name, c.table.HeaderLine, "%w", q)
	case len(answers) > 1:
		c.assumed = c.assumed.then(q.answers[0])
		fallthrough
	default:
		c.set(q.answers[0].settings...)
	}
}

// after continues a partial reading with each of the answers. An answer costs what it is behind the likeliest.
func (q *question) after(start Answer) (next []Answer) {
	for rank, a := range q.answers {
		next = append(next, start.then(a).plus(min(rank, 1)-q.answers[0].cost))
	}
	return next
}

func firstMeaning(a Answer) string { return strings.Split(a.meaning, "; ")[0] }

// Offer adds to a question the likeliest whole readings, and returns any other error as it is. It searches best first: try
// reads the start of the file under more settings, and an answer that raises a further question gives way to that one's answers.
func Offer(err error, try func(added Settings) (preview string, err error)) error {
	const mostOffered, mostTried = 6, 100
	first, isQuestion := errors.AsType[*question](err)
	if !isQuestion {
		return err
	}
	var offers, flawed []string
	tried := map[string]bool{}
	for queue := first.after(Answer{}); len(queue) > 0 && len(offers) < mostOffered && len(tried) < mostTried; {
		slices.SortStableFunc(queue, byCost)
		best := queue[0]
		queue = queue[1:]
		settings := Settings{}.with(best.settings)
		if tried[fmt.Sprint(settings)] {
			continue
		}
		tried[fmt.Sprint(settings)] = true
		preview, err := try(settings)
		offer := fmt.Sprintf("\n  %s\n      %s: %s", best.flags(), best.meaning, preview)
		if further, isQuestion := errors.AsType[*question](err); isQuestion {
			queue = append(further.after(best), queue...)
		} else if err == nil {
			offers = append(offers, offer)
			for i := range queue { // so that the offers are not all variants of one first answer
				queue[i].cost += costIf(firstMeaning(queue[i]) == firstMeaning(best), 1)
			}
		} else if preview != "" {
			flawed = append(flawed, offer)
		}
	}
	if len(offers) == 0 { // a line is bad under every reading, and is named once one is chosen
		offers = flawed[:min(len(flawed), mostOffered)]
	}
	if len(offers) == 0 {
		return err
	}
	return fmt.Errorf("%w. Add the flags of the right reading (in an experiment, they are keys with underscores):%s", err, strings.Join(offers, ""))
}

var bareWord = regexp.MustCompile(`^[\pL\pN_.,=/:-]+$`)

func shellWord(value string) string {
	if bareWord.MatchString(value) {
		return value
	}
	return "'" + strings.ReplaceAll(Printable(value), "'", `'\''`) + "'"
}

// Printable keeps a file's text from upsetting a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text)
}
