package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var databaseOption = param.Spec{
	Name: "database_pages", Help: "`size` of the database, with the pages never referenced",
	Kind: param.Count, Default: "auto", Choices: []string{"auto"}, Min: 1,
}

var popularity = Measure{
	Name: "popularity", Title: "Popularity", Summary: "References per page, against uniform random picks",
	About: `Pages are counted by how often they are referenced, beside what uniform random
picks would give by the binomial law and Poisson's approximation, with Pearson's
chi-squared test (McCabe). Unless --database-pages gives it, the database is taken
to be of the size at which such picks would touch as many pages as were seen.`,
	Example:  "trace.csv --database-pages 400_000 --table test",
	Options:  []param.Spec{databaseOption},
	Tables:   []string{"counts", "test"},
	headline: true,
	ofString: measurePopularity,
}

// databaseSize is infinite if it was not given and no page is used twice.
func databaseSize(s subject, spread locality.Popularity, o Options) (float64, error) {
	given := o.count(databaseOption)
	if given == 0 {
		return spread.LikelyPages(), nil
	}
	if given < s.Pages() {
		return 0, usererr.At(s.name, 0, "--database-pages is %d, but the trace references %d", given, s.Pages())
	}
	return float64(given), nil
}

func measurePopularity(s subject, o Options) (r Result, _ error) {
	spread := s.Popularity()
	database, err := databaseSize(s, spread, o)
	if err != nil {
		return r, err
	}
	if math.IsInf(database, 1) {
		return Result{LeftOut: "no page is used twice, so the size of the database cannot be guessed; give --database-pages"}, nil
	}
	t := r.addTable("from_references", "to_references", "pages", "binomial", "poisson")
	seen, expected := chart.Series{Name: "observed", Kind: chart.Dots}, chart.Series{Name: "uniform picks", Kind: chart.Guide}
	for low, high := 0, 0; low <= spread.Most(); low, high = high+1, high+1+(high+1)/8 {
		f := spread.Frequency(low, high, database)
		t.Add(table.Int(low), table.Int(high), table.Int(int64(f.Observed)), table.Float(f.Binomial), table.Float(f.Poisson))
		plot(&seen, ratio(low+high, 2), f.Observed/float64(high-low+1))
		if f.Binomial >= 0.1 {
			plot(&expected, ratio(low+high, 2), f.Binomial/float64(high-low+1))
		}
	}
	test := spread.TestUniform(float64(o.count(databaseOption)))
	skew, fit := spread.Skew()
	r.addTable("database_pages", "chi_squared", "degrees_of_freedom", "p", "zipf_skew", "zipf_r_squared").
		Add(table.Int(int64(database)), table.Float(test.Statistic), table.Int(test.Freedom), table.Float(test.P), table.Float(skew), table.Float(fit))
	r.describeSpread(s, spread, test)

	shares := lineOf("", spreadSizes(1, s.Pages(), 40), spread.Share)
	r.draw("References per page",
		panel(chart.Axis{Label: "References to a page", Log: true}, chart.Axis{Label: "Pages", Log: true}, seen, expected),
		panel(chart.Axis{Label: "Most popular pages", Log: true}, shareAxis("Share of references"), shares))
	return r, nil
}

func (r *Result) describeSpread(s subject, spread locality.Popularity, test locality.ChiSquared) {
	const significant = 0.01
	top := max(1, s.Pages()/10)
	busiest := words("The most popular %s of the pages take %s of the references", percent(ratio(top, s.Pages())), percent(spread.Share(top)))
	if skew, fit := spread.Skew(); fit >= goodFit && test.P < significant {
		busiest += words(", and the busier pages follow Zipf's law with skew %.2f", skew)
	}
	r.say("%s.", busiest)
	if test.Freedom == 0 {
		r.say("There are too few pages or reuses for the chi-squared test.")
		return
	}
	verdict := "could come from uniform random picks"
	if test.P < significant {
		verdict = "are not those of uniform random picks"
	}
	statistic := words("%.1f", test.Statistic)
	if math.IsInf(test.Statistic, 1) {
		statistic = "beyond measure"
	}
	chance := words("p = %.3f", test.P)
	if test.P < 0.001 {
		chance = "p < 0.001"
	}
	r.say("The counts %s (chi-squared %s on %s of freedom, %s).", verdict, statistic, counted(test.Freedom, "degree"), chance)
}
