import { QueryEngine } from 'ldfed';

export const truth: Promise<boolean> = new QueryEngine().queryBoolean('ASK {}');
