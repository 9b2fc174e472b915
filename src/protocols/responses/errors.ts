import { asObject, type JsonObject } from '../../common/json.js';
import { typedEvent } from '../pass-through.js';

/** The flat fields are the documented event. The SDK throws only for the nested `error`. */
export function failResponses({ error }: JsonObject, sequence: number): string {
  const { code, message, param } = asObject(error);
  return typedEvent('error', { sequence_number: sequence, code, message, param, error });
}
