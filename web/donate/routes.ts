import express, { type Request, type Response, Router } from 'express';
import { MINUTE } from '../../src/common/clock.js';
import { Refusal } from '../../src/common/errors.js';
import type { Core } from '../../src/dispatch/core.js';
import { dearestMonth } from '../../src/pool/keys/dearest.js';
import { readBody } from '../body.js';
import { type Problem, problemOf, setProblemStatus } from '../errors.js';
import { sendPage, viewFor } from '../pages.js';
import { limitPerAddress } from '../rate-limit.js';
import { refuseCrossSite } from '../security.js';
import { costNote } from '../templates/donation-cost.js';
import { donationPage } from '../templates/donation-form.js';
import { addedPage, closedPage, deadLinkPage } from '../templates/notices.js';
import { forecastFor, offersOf } from './offers.js';
import { readSubmission, type Submission } from './submission.js';

export const VIEWS_PER_MINUTE = 60;
/** Each may cost a call to a provider. */
export const POSTS_PER_MINUTE = 20;
const FORECASTS_PER_MINUTE = 120;

type LinkRequest = Request<{ link: string }>;

export function donationRoutes(core: Core): Router {
  const { keys, links, catalogue, clock } = core;

  /** The form, or why the link does not lead to it any more. */
  async function showForm(
    request: LinkRequest,
    response: Response,
    submission?: Submission,
    mistakes: Problem[] = [],
  ): Promise<void> {
    const view = viewFor(core, request);
    try {
      const { donor, expiresAt } = await links.open(request.params.link);
      if (mistakes[0]) setProblemStatus(core, response, mistakes[0]);
      if (keys.openProviders.length === 0) return sendPage(response, closedPage(view));
      const minutesLeft = Math.max(1, Math.ceil((expiresAt - clock()) / MINUTE));
      const shown = { providers: offersOf(core), forecast: forecastFor(core, submission), values: submission?.values };
      sendPage(response, donationPage(view, { donor, minutesLeft, mistakes, ...shown }));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      setProblemStatus(core, response, error);
      sendPage(response, deadLinkPage(view, error.phrase));
    }
  }

  async function submit(request: LinkRequest, response: Response): Promise<void> {
    const submission = readSubmission(request.body);
    const { apiKey, values, limits, mistakes } = submission;
    if (mistakes.length > 0) return showForm(request, response, submission, mistakes);
    try {
      const { provider, consent } = values;
      const key = await keys.donate({ link: request.params.link, provider, consent, apiKey, limits });
      const label = catalogue.providers.get(key.provider)?.label ?? key.provider;
      const most = dearestMonth(catalogue, key.provider, key.limits, clock());
      sendPage(response, addedPage(viewFor(core, request), key, label, most));
    } catch (error) {
      await showForm(request, response, submission, [problemOf(core, error, response)]);
    }
  }

  /** For the form's script, so that amounts are read and priced in one place. */
  async function showCost(request: LinkRequest, response: Response): Promise<void> {
    await links.open(request.params.link);
    sendPage(response, costNote(viewFor(core, request).words, forecastFor(core, readSubmission(request.body))));
  }

  const form = readBody({
    limit: 64 * 1024,
    parser: express.urlencoded,
    tooLarge: () => new Refusal('too_large', (words) => words.form.tooLarge),
    unreadable: () => new Refusal('invalid_request', (words) => words.form.unreadable),
  });
  const limitViews = limitPerAddress({ perMinute: VIEWS_PER_MINUTE, clock });
  const limitPosts = limitPerAddress({ perMinute: POSTS_PER_MINUTE, clock });
  const limitForecasts = limitPerAddress({ perMinute: FORECASTS_PER_MINUTE, clock });

  return Router()
    .get('/:link', limitViews, (request: LinkRequest, response) => showForm(request, response))
    .post('/:link/cost', refuseCrossSite(core.config.http), limitForecasts, form, showCost)
    .post('/:link', refuseCrossSite(core.config.http), limitPosts, form, submit);
}
