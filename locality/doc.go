// Package locality measures reference strings and models them.
//
// [MissCurve] and [SampledCurve] stream a trace. Every other measure is a method
// of [String], which holds the trace as flat arrays: several measures look
// ahead, and standard input cannot be read twice. Pools start empty, and first
// references count as misses. A ratio with nothing to divide by is NaN. Sizes of
// pools, windows, blocks and grids must be at least 1.
//
// The measures come from four papers, which the comments cite by author:
//
//   - Easton, "Model for Database Reference Strings Based on Behavior of
//     Reference Clusters", IBM Journal of Research and Development, 1978.
//   - McCabe, "Locality in Logical Database Systems: A Framework for Analysis", MIT, 1978.
//   - Morris, "Analysis of Superposition of Streams into a Cache Buffer", SIGMETRICS 1993.
//   - Hsu, Smith and Young, "I/O Reference Behavior of Production Database
//     Workloads and the TPC Benchmarks", report UCB/CSD-99-1071, 1999.
//
// # Departures from the papers
//
//   - McCabe's table 12 contradicts his table 11. The counts here, 10, 7, 3 and 3, follow table 11.
//   - McCabe's chi-squared test has two classes. Here they are as narrow as leaves five pages
//     expected in each, and the size of the database is estimated unless it is given.
//   - The denominator of Hsu's equation 5 is taken as 1 - L(x).
//   - Hsu, Smith and Young warm their pools on half of a trace, and follow 16 runs for each
//     transaction and file. Here pools start empty, and a transaction has 16 runs over all its files.
//   - Residency comes from Little's law, so pages that are never evicted count too.
//   - The map ranks the referenced pages, unless a modulus folds them as the paper does.
package locality
