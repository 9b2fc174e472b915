import { type Interaction, type Message, type Person, textOf } from '../support/discord/index.js';

const LONGEST_LINE = 160;

/** Prints what each person does and sees, with Discord's markup spelled out as its app would. */
export class Transcript {
  private readonly people: Person[];

  constructor(people: Person[]) {
    this.people = people;
  }

  step(title: string): void {
    console.log(`\n== ${title}`);
  }

  note(text: string): void {
    console.log(`   (${text})`);
  }

  exchange(command: string, { user, messages }: Interaction): void {
    console.log(`${user.name}> ${command}`);
    this.posts(messages);
  }

  posts(messages: Message[]): void {
    for (const message of messages) {
      console.log(message.ephemeral ? '  Keypool, privately:' : '  Keypool:');
      for (const line of this.render(textOf(message)).split('\n')) {
        console.log(`  | ${line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)} […]` : line}`);
      }
    }
  }

  private render(text: string): string {
    return text
      .replace(/<t:(\d+):R>/g, (_, seconds) => relative(seconds * 1000 - Date.now()))
      .replace(/<t:(\d+)(?::\w)?>/g, (_, seconds) => `${new Date(seconds * 1000).toISOString().slice(0, 16)}Z`)
      .replace(/<@(\d+)>/g, (_, id) => `@${this.people.find((person) => person.id === id)?.name ?? id}`)
      .replace(/\*\*|`|^-# |\\(?=\W|_)/gm, '');
  }
}

function relative(milliseconds: number): string {
  const minutes = Math.round(milliseconds / 60_000);
  const format = new Intl.RelativeTimeFormat('en');
  if (Math.abs(minutes) < 90) return format.format(minutes, 'minute');
  return minutes < 2880
    ? format.format(Math.round(minutes / 60), 'hour')
    : format.format(Math.round(minutes / 1440), 'day');
}
