export const moderation = {
  poolLow: (left: number): string => `The pool is running low: ${left.toLocaleString('en-US')} tokens are left today.`,
  poolEmpty: 'The pool is empty.',
  memberChanged: (member: string): string => `${member} has new limits`,
};
