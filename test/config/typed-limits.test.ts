import { expect, test } from 'vitest';
import { parseLimits } from '../../cli/import/entry.js';
import { parseModels } from '../../src/config/typed-limits.js';

test.each(['a,b', 'a; b', 'a|b', 'a，b', 'a、b', ' a , b,'])(
  '%j is two models in Discord and in an import',
  (models) => {
    expect(parseModels(models)).toEqual(['a', 'b']);
    expect(parseLimits({ models }).models).toEqual(['a', 'b']);
  },
);
