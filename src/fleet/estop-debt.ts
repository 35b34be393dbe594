/** Whether one robot has had the fleet's latest e-stop. Pure. */

export interface EstopDebt {
  readonly cause: string;
  /** Counts the e-stops, so that the answer to an earlier one does not pass for that of this one. */
  readonly id: number;
  /** `owed` until the controller answers that it has `arrived`. It is `rescued` if it got there another way. */
  readonly state: 'none' | 'owed' | 'rescued' | 'arrived';
  /** An e-stop was owed when the address came to lead to another robot. No answer from that one pays it. */
  readonly missed: boolean;
}

export type DebtEvent =
  | { readonly type: 'asked'; readonly cause: string }
  | { readonly type: 'answered' | 'rescued'; readonly id: number }
  /** The controller's state shows no e-stop. */
  | { readonly type: 'unlatched' }
  | { readonly type: 'replaced' };

export const NO_DEBT: EstopDebt = { cause: '', id: 0, state: 'none', missed: false };

export function afterEvent(debt: EstopDebt, event: DebtEvent): EstopDebt {
  const { state } = debt;
  switch (event.type) {
    case 'asked':
      return { ...debt, cause: event.cause, id: debt.id + 1, state: 'owed' };
    case 'answered':
      return event.id === debt.id && isUnanswered(debt) ? { ...debt, state: 'arrived' } : debt;
    case 'rescued':
      return event.id === debt.id && state === 'owed' ? { ...debt, state: 'rescued' } : debt;
    case 'unlatched':
      return state === 'arrived' ? { ...debt, state: 'none' } : debt;
    case 'replaced':
      return state === 'owed' ? { ...debt, missed: true } : debt;
  }
}

/** Whether a new connection must begin with this e-stop. */
export const isUnanswered = ({ state }: EstopDebt): boolean => state === 'owed' || state === 'rescued';

/** Whether the robot may still be moving, for all that is known. */
export const isOwed = ({ state, missed }: EstopDebt): boolean => state === 'owed' || missed;
