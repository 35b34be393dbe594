/** The questions that ssh has for the operator. A passphrase is asked for once, however many hosts need it. */

/** ssh puts "(user@host)" before a prompt that a host wrote, so no host can ask for one of these. */
const REUSABLE = /^(Enter passphrase for key '.*'|[^\s()]+@\S+'s password): ?$/;

export interface Question {
  /** The place of the robot that it is for. */
  readonly place: string;
  readonly prompt: string;
  /** The operator has seen it, so it does not open by itself again. */
  seen: boolean;
  readonly settle: (answer: string) => void;
}

export class Logins {
  waiting: readonly Question[] = [];
  /** Only in memory, so that a link can come back by itself. */
  readonly #known = new Map<string, string>();

  constructor(private readonly asked: () => void) {}

  /** Gives the function through which one run of ssh asks. `withdrawn` aborts when it no longer waits. */
  asker(place: string): (prompt: string, withdrawn: AbortSignal) => Promise<string> {
    const given = new Map<string, string>();
    return async (prompt, withdrawn) => {
      // To be asked again means that the answer was wrong.
      if (given.get(prompt) === this.#known.get(prompt)) this.#known.delete(prompt);
      const answer = this.#known.get(prompt) ?? (await this.#ask(place, prompt, withdrawn));
      given.set(prompt, answer);
      return answer;
    };
  }

  answer(question: Question, text: string): void {
    const reusable = REUSABLE.test(question.prompt);
    if (reusable) this.#known.set(question.prompt, text);
    for (const each of this.waiting)
      if (each === question || (reusable && each.prompt === question.prompt)) each.settle(text);
  }

  #ask(place: string, prompt: string, withdrawn: AbortSignal): Promise<string> {
    return new Promise((resolve) => {
      const remove = (): void => void (this.waiting = this.waiting.filter((each) => each !== question));
      const settle = (answer: string): void => {
        remove();
        resolve(answer);
      };
      const question: Question = { place, prompt, seen: false, settle };
      withdrawn.addEventListener('abort', remove);
      this.waiting = [...this.waiting, question];
      this.asked();
    });
  }
}

/** Only the answer about a host's key may be shown as it is typed. */
export const isSecret = ({ prompt }: Question): boolean => !/\(yes\/no|'yes', 'no'/.test(prompt);
