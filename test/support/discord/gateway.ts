import type { Server } from 'node:http';
import { GatewayIntentBits as Intents, GatewayOpcodes as Op } from 'discord.js';
import { type WebSocket, WebSocketServer } from 'ws';
import { guildPayload, userPayload } from './payloads.js';
import { newId, type World } from './world.js';

const PRIVILEGED = Intents.GuildMembers | Intents.GuildPresences | Intents.MessageContent;

export class Gateway {
  /** The intents of each identify, in order. */
  readonly identifies: number[] = [];
  readonly #world: World;
  readonly #server: WebSocketServer;
  readonly #sessions = new Set<WebSocket>();
  #sequence = 0;

  constructor(world: World, server: Server) {
    this.#world = world;
    this.#server = new WebSocketServer({ server });
    this.#server.on('connection', (socket) => {
      socket.on('message', (data) => this.#receive(socket, JSON.parse(String(data))));
      socket.on('close', () => this.#sessions.delete(socket));
      socket.on('error', () => socket.terminate());
      socket.send(JSON.stringify({ op: Op.Hello, d: { heartbeat_interval: 41_250 } }));
    });
  }

  get url(): string {
    return this.#world.origin.replace('http', 'ws');
  }

  get connected(): boolean {
    return this.#sessions.size > 0;
  }

  hasIntent(intent: number): boolean {
    return ((this.identifies.at(-1) ?? 0) & intent) !== 0;
  }

  dispatch(event: string, data: object, intent?: number): void {
    if (intent !== undefined && !this.hasIntent(intent)) return;
    for (const socket of this.#sessions) this.#send(socket, event, data);
  }

  disconnect(code: number): void {
    for (const socket of this.#sessions) socket.close(code);
    this.#sessions.clear();
  }

  close(): void {
    for (const socket of this.#server.clients) socket.terminate();
    this.#server.close();
  }

  #send(socket: WebSocket, event: string, data: object): void {
    socket.send(JSON.stringify({ op: Op.Dispatch, t: event, s: ++this.#sequence, d: data }));
  }

  #receive(socket: WebSocket, { op, d }: { op: number; d: { token: string; intents: number } }): void {
    if (op === Op.Heartbeat) socket.send(JSON.stringify({ op: Op.HeartbeatAck }));
    if (op !== Op.Identify && op !== Op.Resume) return;
    if (op === Op.Identify) this.identifies.push(d.intents);

    const { token, privilegedIntents, refuseLoginWith } = this.#world.options;
    if (refuseLoginWith) socket.close(refuseLoginWith);
    else if (d.token !== token) socket.close(4004, 'Authentication failed.');
    else if (d.intents & PRIVILEGED && !privilegedIntents) socket.close(4014, 'Disallowed intent(s).');
    else this.#admit(socket, op === Op.Resume);
  }

  #admit(socket: WebSocket, resumed: boolean): void {
    this.#sessions.add(socket);
    if (resumed) {
      this.#send(socket, 'RESUMED', {});
      return;
    }
    const { bot, guilds } = this.#world;
    this.#send(socket, 'READY', {
      v: 10,
      user: userPayload(bot),
      application: { id: bot.id, flags: 0 },
      guilds: [...guilds.keys()].map((id) => ({ id, unavailable: true })),
      session_id: newId(),
      resume_gateway_url: this.url,
    });
    if (!this.hasIntent(Intents.Guilds)) return;
    for (const guild of guilds.values()) this.#send(socket, 'GUILD_CREATE', guildPayload(this.#world, guild));
  }
}
