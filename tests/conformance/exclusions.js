const BOTH = ['document', 'split'];

/** Tests that are known to fail. One that passes in a listed mode fails the run. */
export const EXCLUSIONS = [
  {
    tests: ['sparql11/cast/cast-decimal', 'sparql11/csv-tsv-res/tsv03'],
    modes: BOTH,
    reason:
      'The expected result spells a number differently from the data, which we leave as it is.',
  },
  {
    tests: ['sparql10/open-world/date-2'],
    modes: BOTH,
    reason:
      'SPARQL does not compare xsd:date. The test wants an error for != between dates with and without a time zone; spareval gives true.',
  },
  {
    tests: ['sparql10/syntax-sparql3/syn-bad-26'],
    modes: ['syntax'],
    reason: 'spargebra reads ?x<?a&&?b>?y as two comparisons, not by the longest token.',
  },
  {
    tests: ['sparql10/sort/dawg-sort-7'],
    modes: ['split'],
    reason: 'Its blank nodes must be on the endpoint, where Oxigraph rewrites "23.0"^^xsd:float.',
  },
];

export const reasonToExclude = ({ id }, mode) =>
  EXCLUSIONS.find(({ modes, tests }) => modes.includes(mode) && tests.includes(id))?.reason;
