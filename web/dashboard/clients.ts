import type { Client } from '../../src/limits/clients/client.js';
import { clientPage, clientsPage } from '../templates/dashboard/clients.js';
import type { LimitsForm } from '../templates/dashboard/limits-form.js';
import type { Html } from '../templates/html.js';
import { type Exchange, seeOther } from './exchange.js';
import { freshForm, saveForm } from './limits.js';

function formFor({ core }: Exchange, client: Client): LimitsForm {
  return freshForm(['rpm', 'tpm'], client, [...core.catalogue.models.keys()]);
}

export async function showClients({ core: { clients }, visit }: Exchange): Promise<Html> {
  const listed = (await clients.list(visit.actor)).filter(({ status }) => status !== 'revoked');
  return clientsPage(visit, await Promise.all(listed.map(({ id }) => clients.usage(visit.actor, id))));
}

export async function showClient(exchange: Exchange): Promise<Html> {
  const { core, visit, id } = exchange;
  const { client } = await core.clients.usage(visit.actor, id);
  return clientPage(visit, client, formFor(exchange, client));
}

export async function saveClient(exchange: Exchange): Promise<Html | undefined> {
  const { core, visit, id } = exchange;
  const { client } = await core.clients.usage(visit.actor, id);
  const result = await saveForm(exchange, formFor(exchange, client), (changes) =>
    core.clients.setLimits(visit.actor, client.id, changes),
  );
  return typeof result === 'string' ? seeOther(exchange, '/clients', result) : clientPage(visit, client, result);
}
