/** Tests that are known to fail. One that passes in a listed mode fails the run. */
export const EXCLUSIONS = [];

export const reasonToExclude = ({ id }, mode) =>
  EXCLUSIONS.find(({ modes, tests }) => modes.includes(mode) && tests.includes(id))?.reason;
