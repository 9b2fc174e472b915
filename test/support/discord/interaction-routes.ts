import { InteractionResponseType as Callback } from 'discord.js';
import { ApiError, demand, found, Violation } from './errors.js';
import { checkChoices, checkModal } from './limits.js';
import type { Messages } from './messages.js';
import type { Interaction, Message, MessageBody, Modal } from './model.js';
import { type Choice, EPHEMERAL, INTERACTION_TYPES } from './model.js';
import type { Call, Route } from './rest.js';
import type { World } from './world.js';

const TOKEN_LIFE_MS = 15 * 60_000;

export function interactionRoutes(world: World, messages: Messages): Route[] {
  function acknowledge(call: Call): object | undefined {
    const interaction = found(world.interactions.get(call.params[1] ?? ''), 10062, 'interaction');
    if (interaction.acknowledgedAt) throw new Violation(400, 40060, 'Interaction has already been acknowledged.');
    if (Date.now() - interaction.createdAt > world.options.ackDeadlineMs) {
      throw new Violation(404, 10062, 'Unknown interaction');
    }
    const { type, data } = call.json<{ type: Callback; data?: MessageBody & Modal & { choices: Choice[] } }>();
    const { kind, channel, source } = interaction;
    demand(
      (type === Callback.ApplicationCommandAutocompleteResult) === (kind === 'autocomplete'),
      'wrong callback type',
    );

    if (type === Callback.ChannelMessageWithSource) {
      interaction.original = messages.create({ channel, interaction }, data ?? {}, call.files);
    } else if (type === Callback.DeferredChannelMessageWithSource) {
      demand(((data?.flags ?? 0) & ~EPHEMERAL) === 0, 'a defer takes no flag but EPHEMERAL');
      interaction.original = messages.create({ channel, interaction, thinking: true }, { flags: data?.flags });
    } else if (type === Callback.DeferredMessageUpdate || type === Callback.UpdateMessage) {
      demand(source, 'only a component has a message to update');
      interaction.original = type === Callback.UpdateMessage ? messages.edit(source, data ?? {}, call.files) : source;
    } else if (type === Callback.Modal) {
      demand(data && kind !== 'modal', 'a modal cannot answer a modal');
      checkModal(data);
      interaction.modal = data;
    } else {
      demand(kind === 'autocomplete' && data, 'unknown callback type');
      checkChoices(data.choices);
      interaction.choices = data.choices;
    }
    interaction.acknowledgedAt = Date.now();

    if (call.query.get('with_response') !== 'true') return undefined;
    const { id, original } = interaction;
    return {
      interaction: { id, type: INTERACTION_TYPES[kind], response_message_id: original?.id },
      resource: { type, message: original && messages.payload(original) },
    };
  }

  function open({ params }: Call): Interaction {
    const interaction = world.interactions.get(params[1] ?? '');
    if (!interaction?.acknowledgedAt) throw new Violation(404, 10015, 'Unknown Webhook');
    if (interaction.expired || Date.now() - interaction.createdAt > TOKEN_LIFE_MS) {
      throw new ApiError(401, 50027, 'Invalid Webhook Token');
    }
    return interaction;
  }

  function addressed(call: Call): Message {
    const interaction = open(call);
    if (call.params[2] === '@original') return messages.get(interaction.original?.id);
    const message = messages.get(call.params[2]);
    return found(message.interaction === interaction ? message : undefined, 10008, 'Message');
  }

  function followUp(call: Call): Message {
    const interaction = open(call);
    const body = call.json<MessageBody>();
    const { original, channel } = interaction;
    if (!original?.thinking || original.deleted) return messages.create({ channel, interaction }, body, call.files);
    // The first follow-up after a defer only fills the placeholder, whatever visibility it asks for.
    if ((body.flags ?? 0) & EPHEMERAL && !original.ephemeral) {
      world.violations.push('A private follow-up filled a public placeholder, so everyone can read it');
    }
    return messages.edit(original, body, call.files);
  }

  return [
    ['POST', '/interactions/*/*/callback', acknowledge],
    ['POST', '/webhooks/*/*', (call) => messages.payload(followUp(call))],
    ['GET', '/webhooks/*/*/messages/*', (call) => messages.payload(addressed(call))],
    [
      'PATCH',
      '/webhooks/*/*/messages/*',
      (call) => messages.payload(messages.edit(addressed(call), call.json(), call.files)),
    ],
    ['DELETE', '/webhooks/*/*/messages/*', (call) => messages.delete(addressed(call))],
  ];
}
