import type * as RDF from '@rdfjs/types';
import { LdfedError } from '../api/error.js';
import type { Explanation } from '../api/explanation.js';
import type { QueryContext } from '../api/options.js';
import type { Progress, Report } from '../api/report.js';
import { Bindings, columnsOf } from '../rdf/bindings.js';
import { Quad } from '../rdf/terms.js';
import type { Execution } from './execution.js';
import { ResultStream } from './result-stream.js';

export type BindingsStream = ResultStream<RDF.Bindings>;
export type QuadStream = ResultStream<RDF.Quad>;

interface Result<Type, Value> {
  resultType: Type;
  /** Starts the query. Further calls give the same stream or answer. */
  execute(): Promise<Value>;
  /** The projected variables; none but for SELECT. */
  metadata: RDF.QueryBindings<unknown>['metadata'];
  progress(): Progress;
  report(): Report;
  /** Nothing until the query has been planned. */
  explain(): Explanation | undefined;
}

/** A parsed query that has sent no request yet. */
export type QueryResult =
  Result<'bindings', BindingsStream> | Result<'quads', QuadStream> | Result<'boolean', boolean>;

/** @internal */
export function resultOf(execution: Execution, context: QueryContext): QueryResult {
  const result = <Type, Value>(
    resultType: Type,
    run: () => Value | Promise<Value>,
  ): Result<Type, Value> => {
    let started: Promise<Value> | undefined;
    return {
      resultType,
      execute: () => (started ??= execution.plan().then(run)),
      metadata: () => Promise.resolve({ variables: execution.variables() } as never),
      progress: () => execution.progress(),
      report: () => execution.report(),
      explain: () => execution.explain(),
    };
  };
  switch (execution.resultType) {
    case 'bindings': {
      const columns = columnsOf(execution.columns);
      return result(
        'bindings',
        () => new ResultStream<RDF.Bindings>(execution, (cells) => new Bindings(columns, cells)),
      );
    }
    case 'quads':
      return result(
        'quads',
        () =>
          new ResultStream<RDF.Quad>(
            execution,
            (cells) => new Quad(...(cells as ConstructorParameters<typeof Quad>)),
          ),
      );
    case 'boolean':
      return result('boolean', () => ask(execution, context));
  }
}

/** A boolean has no place for warnings, so if nobody listens for them they are an error. */
async function ask(execution: Execution, context: QueryContext): Promise<boolean> {
  let answer = false;
  while (await execution.next()) answer = true;
  const [warning] = execution.warnings;
  if (warning && !context.onWarning) {
    const message = `The answer may be wrong: ${warning.message}. Give onWarning to accept such answers.`;
    throw new LdfedError({ code: 'INCOMPLETE', message, source: warning.source });
  }
  return answer;
}
