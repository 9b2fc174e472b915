import type {
  AnySelectMenuInteraction,
  APIApplicationCommandBasicOption,
  ApplicationCommandOptionChoiceData,
  AutocompleteInteraction,
  ButtonInteraction,
  ChatInputCommandInteraction,
  MessageContextMenuCommandInteraction,
  ModalBuilder,
  ModalSubmitInteraction,
} from 'discord.js';
import type { Actor } from '../../audit/events.js';
import type { Core } from '../../core/core.js';
import type { Words } from '../../wording/index.js';
import type { ChatEngine } from '../chat/engine.js';
import type { Reply } from '../sending/interaction-reply.js';

export interface Context {
  core: Core;
  /** The core decides by it what the user may do. */
  actor: Actor;
  /** In the user's language. */
  words: Words;
}

export interface Invocation extends Context {
  interaction: ChatInputCommandInteraction;
  reply: Reply;
  engine: ChatEngine;
}

/** A command that has not been acknowledged yet. */
export interface Opening<Interaction> extends Context {
  interaction: Interaction;
  engine: ChatEngine;
}

export interface Typing extends Context {
  interaction: AutocompleteInteraction;
  /** What stands in the option so far, trimmed and in lower case. */
  typed: string;
}

export type Suggestion = ApplicationCommandOptionChoiceData<string>;

export interface Press extends Context {
  interaction: ButtonInteraction | AnySelectMenuInteraction | ModalSubmitInteraction;
  /** The parts of its custom id after the name. */
  args: string[];
  engine: ChatEngine;
  /** Acknowledges with a new message, as for a command. */
  openReply(isPublic: boolean): Promise<Reply>;
}

/** What a button, a menu or a modal does. Its custom id is `name:arg:arg`, so that it still works after a restart. */
export interface Control {
  name: string;
  /** Otherwise it works only in the community's server. */
  worksInDirectMessages?: boolean;
  /** Otherwise it is turned away while the bot waits for running answers before it stops. */
  worksWhileDraining?: boolean;
  /** Must acknowledge the interaction itself. Whatever it throws is explained to the user, privately. */
  run(press: Press): Promise<void>;
}

/** A slash command or a subcommand. */
export interface Command {
  name: string;
  define(words: Words): { description: string; options?: APIApplicationCommandBasicOption[] };
  /** Replies are private unless this says otherwise. It is asked first, because the acknowledgement fixes it. */
  isPublic?(interaction: ChatInputCommandInteraction): boolean;
  /** A form to show in place of running. It is itself the acknowledgement, so there is no time to wait for anything. */
  form?(opening: Opening<ChatInputCommandInteraction>): ModalBuilder | undefined;
  /** Runs once the command is acknowledged. Whatever it throws is explained to the user, privately. */
  run(invocation: Invocation): Promise<void>;
  /** Autocomplete, best first. Those beyond Discord's limit are dropped. */
  suggest?(typing: Typing): Promise<Suggestion[]>;
  controls?: Control[];
}

export interface CommandGroup {
  name: string;
  define(words: Words): { description: string };
  subcommands: Command[];
}

/** An entry in a message's Apps menu, which opens a form. */
export interface MessageCommand {
  name: string;
  /** Its name in each language. */
  label(words: Words): string;
  form(opening: Opening<MessageContextMenuCommandInteraction>): ModalBuilder;
}

export type Commands = readonly (Command | CommandGroup | MessageCommand)[];

export function isMessageCommand(command: Commands[number]): command is MessageCommand {
  return 'label' in command;
}

function slashCommands(commands: Commands): (Command | CommandGroup)[] {
  return commands.flatMap((command) => (isMessageCommand(command) ? [] : [command]));
}

export function findControl(commands: Commands, name: string | undefined): Control | undefined {
  return slashCommands(commands)
    .flatMap((command) => ('subcommands' in command ? command.subcommands : [command]))
    .flatMap((command) => command.controls ?? [])
    .find((control) => control.name === name);
}

export function findCommand(commands: Commands, name: string, subcommand: string | null): Command | undefined {
  const found = slashCommands(commands).find((command) => command.name === name);
  return found && 'subcommands' in found ? found.subcommands.find((one) => one.name === subcommand) : found;
}
